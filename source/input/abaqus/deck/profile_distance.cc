#include "mortise/input/abaqus/deck/profile_distance.h"

#include <algorithm>
#include <tuple>

#include "mortise/base/containers.h"

namespace mortise::abaqus {
namespace {

Vec2 turned(Vec2 vector, double angle) {
  return std::cos(angle) * vector + std::sin(angle) * turned_left(vector);
}

}  // namespace

Vec2 ProfilePiece::at(double t) const {
  return sweep == 0 ? start + t * chord + t * (1 - t) * bulge : center + turned(start - center, t * sweep);
}

double ProfilePiece::nearest(Vec2 point) const {
  if (is_parabola()) return nearest_on_parabola(point);
  const double middle = (first + last) / 2;
  const double t = sweep == 0 ? dot(point - start, chord) / dot(chord, chord)
                              : middle + angle_between(at(middle) - center, point - center) / sweep;
  return std::clamp(t, first, last);
}

/// The distance may have two minima, so this function bisects each interval in which it stops falling.
double ProfilePiece::nearest_on_parabola(Vec2 point) const {
  constexpr int intervals = 16;
  const auto falls = [&](double t) { return dot(at(t) - point, tangent(t)) < 0; };
  double best = norm(at(0) - point) < norm(at(1) - point) ? 0 : 1;
  for (int k = 0; k < intervals; ++k) {
    double low = static_cast<double>(k) / intervals;
    double high = static_cast<double>(k + 1) / intervals;
    if (!falls(low) || falls(high)) continue;
    while (high - low > 1e-12) (falls((low + high) / 2) ? low : high) = (low + high) / 2;
    if (norm(at(low) - point) < norm(at(best) - point)) best = low;
  }
  return best;
}

double ProfileDistance::at(Vec2 in_model) const {
  const Vec2 point{dot(in_model - origin, axes[0]), dot(in_model - origin, axes[1])};
  int index = 0;
  double t = 0;
  double distance = infinity;
  for (int k = 0; k < count(pieces); ++k) {
    const double own = pieces[k].nearest(point);
    if (const double away = norm(point - pieces[k].at(own)); away < distance)
      std::tie(index, t, distance) = std::tuple(k, own, away);
  }
  const ProfilePiece& piece = pieces[index];
  const Vec2 arm = point - piece.at(t);
  Vec2 normal = piece.normal(t);
  if (t == piece.first || t == piece.last) {
    // The sum of the two normals at a corner separates its front from its back. An open end has a small
    // tolerance, so that a node which is level with it still meets the profile.
    const int next = index + (t == piece.last ? 1 : -1);
    const ProfilePiece& neighbour = pieces[(next + count(pieces)) % count(pieces)];
    if (closed || (next >= 0 && next < count(pieces)))
      normal += neighbour.normal(next > index ? neighbour.first : neighbour.last);
    else if (std::abs(cross(arm, normal)) > 1e-6 * norm(piece.chord))
      return distance;
    else
      return dot(arm, normal);
  }
  return dot(arm, normal) < 0 ? -distance : distance;
}

}  // namespace mortise::abaqus
