#pragma once

// The geometry of an analytical rigid surface, which profile.h reads.
#include <array>
#include <vector>

#include "mortise/base/geometry.h"

namespace mortise::abaqus {

/// One piece of a profile, which runs from `start` at t = 0 to `start + chord` at t = 1. It is a circular arc
/// if `sweep` is not zero, and otherwise the line or parabola x(t) = start + t chord + t (1 - t) bulge.
struct ProfilePiece {
  Vec2 start, chord, bulge{}, center{};
  double sweep = 0;            ///< the angle of an arc, which is positive anticlockwise
  double first = 0, last = 1;  ///< the range of t that the fillets leave

  [[nodiscard]] bool is_parabola() const { return norm(bulge) > 0; }
  [[nodiscard]] Vec2 at(double t) const;
  [[nodiscard]] Vec2 tangent(double t) const {
    return sweep == 0 ? chord + (1 - 2 * t) * bulge : sweep * turned_left(at(t) - center);
  }
  [[nodiscard]] Vec2 normal(double t) const { return unit(turned_left(tangent(t))); }

  /// Returns the t of the point of the piece that is nearest to `point`.
  [[nodiscard]] double nearest(Vec2 point) const;

 private:
  [[nodiscard]] double nearest_on_parabola(Vec2 point) const;
};

/// The signed distance from a profile, which is negative behind it.
struct ProfileDistance {
  std::vector<ProfilePiece> pieces;  ///< in the coordinates of the profile's part
  bool closed = false;
  Vec2 origin;  ///< This and `axes` place the part in the model.
  std::array<Vec2, 2> axes;

  [[nodiscard]] double at(Vec2 in_model) const;
};

}  // namespace mortise::abaqus
