#include "mortise/input/abaqus/deck/profile.h"

#include <fmt/format.h>

#include "mortise/input/abaqus/deck/deck_function.h"
#include "mortise/input/abaqus/deck/source.h"

namespace mortise::abaqus {
namespace {

using Piece = ProfilePiece;

Piece arc(Vec2 start, Vec2 end, Vec2 center) {
  return {start, end - start, {}, center, angle_between(start - center, end - center)};
}

Vec2 point_of(const DeckLine& line, int field) { return {line.real(field), line.real(field + 1)}; }

/// Reads a line CIRCL, which gives the end and the centre. The centre is moved to the same distance from both
/// ends, so that rounded coordinates leave no step in the profile.
Piece read_arc(const DeckLine& line, Vec2 start) {
  const Vec2 end = point_of(line, 1);
  const Vec2 center = point_of(line, 3);
  if (!(std::abs(norm(end - center) - norm(start - center)) < 0.01 * norm(start - center)))
    refuse(line.location(),
           "the ends of this arc are at different distances from its centre; give the end, and then the "
           "centre");
  const Vec2 along = unit(end - start);
  const Piece piece = arc(start, end, center - dot(center - 0.5 * (start + end), along) * along);
  if (std::abs(piece.sweep) > pi - 1e-4)
    refuse(line.location(), "this arc is a half circle, which could lie on either side; divide it in two");
  return piece;
}

/// Reads the piece that continues the profile from `start`.
Piece read_piece(const DeckLine& line, Vec2 start) {
  const std::string kind = compact(line.text(0));
  const bool is_parabola = starts_with(kind, "PARAB");
  if (kind != "LINE" && !starts_with(kind, "CIRCL") && !is_parabola)
    refuse(line.location(),
           fmt::format("{} is not a kind of segment; give LINE, CIRCL or PARAB", in_quotes(line.text(0))));
  Piece piece{start, point_of(line, is_parabola ? 3 : 1) - start};
  if (!(norm(piece.chord) > 1e-12 * norm(start)))
    refuse(line.location(), "this segment ends where it starts; remove it");
  if (is_parabola) piece.bulge = 4 * (point_of(line, 1) - start - 0.5 * piece.chord);
  return kind == "LINE" || is_parabola ? piece : read_arc(line, start);
}

/// Shortens two lines or arcs that meet at a corner, and returns the arc of this radius that joins them
/// smoothly. Its centre is where the curves parallel to the two pieces cross, which Newton's method finds.
/// Returns nothing if the pieces are too short for it.
std::optional<Piece> round_corner(Piece& before, Piece& after, double radius) {
  const double offset = std::copysign(radius, cross(before.tangent(1), after.tangent(0)));
  const auto parallel = [&](const Piece& piece, double t) { return piece.at(t) + offset * piece.normal(t); };
  const auto slope = [&](const Piece& piece, double t) {
    return (1 - offset * piece.sweep / norm(piece.tangent(t))) * piece.tangent(t);
  };
  double s = 1;
  double t = 0;
  for (int iteration = 0; iteration < 50; ++iteration) {
    const Vec2 miss = parallel(after, t) - parallel(before, s);
    const Vec2 a = slope(before, s);
    const Vec2 b = slope(after, t);
    s += cross(miss, b) / cross(a, b);
    t += cross(miss, a) / cross(a, b);
  }
  constexpr double slack = 1e-9;
  if (!(norm(parallel(after, t) - parallel(before, s)) < 1e-6 * radius && s > before.first - slack &&
        s <= 1 && t >= 0 && t < after.last + slack))
    return std::nullopt;
  before.last = std::max(s, before.first);
  after.first = std::min(t, after.last);
  return arc(before.at(s), after.at(t), parallel(before, s));
}

class Profile {
 public:
  explicit Profile(const Statement& surface) {
    const std::vector<DeckLine>& lines = surface.lines;
    if (lines.size() < 2 || compact(lines[0].text(0)) != "START")
      refuse(surface.keyword.location,
             "this surface has no profile; give a line START, and then lines LINE, CIRCL or PARAB");
    Vec2 end = point_of(lines[0], 1);
    for (auto line = lines.begin() + 1; line != lines.end(); ++line) {
      pieces_.push_back(read_piece(*line, end));
      end += pieces_.back().chord;
    }
    closed_ = norm(end - pieces_[0].start) < 1e-6 * norm(pieces_[0].chord);
    if (surface.keyword.has("FILLET RADIUS"))
      if (const double radius = real_parameter(surface.keyword, "FILLET RADIUS"); radius > 0)
        round_corners(radius, lines);
  }

  [[nodiscard]] ProfileDistance placed(Vec2 origin, const std::array<Vec2, 2>& axes) const {
    return {pieces_, closed_, origin, axes};
  }

 private:
  /// Rounds the corners between lines and arcs. As in Abaqus, those at a parabola stay sharp.
  void round_corners(double radius, const std::vector<DeckLine>& lines) {
    std::vector<std::optional<Piece>> fillets(pieces_.size());
    for (int k = 0; k < count(pieces_) - (closed_ ? 0 : 1); ++k) {
      Piece& before = pieces_[k];
      Piece& after = pieces_[(k + 1) % count(pieces_)];
      const bool is_smooth = std::abs(angle_between(before.tangent(1), after.tangent(0))) < 1e-3;
      if (is_smooth || before.is_parabola() || after.is_parabola()) continue;
      fillets[k] = round_corner(before, after, radius);
      if (!fillets[k])
        refuse(
            lines[k + 1].location(),
            "the FILLET RADIUS does not fit into the corner at the end of this segment; give a smaller one");
    }
    std::vector<Piece> rounded;
    for (int k = 0; k < count(pieces_); ++k) {
      if (pieces_[k].first < pieces_[k].last) rounded.push_back(pieces_[k]);
      if (fillets[k]) rounded.push_back(*fillets[k]);
    }
    pieces_ = std::move(rounded);
  }

  std::vector<Piece> pieces_;
  bool closed_ = false;
};

}  // namespace

Formula read_profile(const Statement& surface, const Placement& placement) {
  const Point origin = placement.moved({});
  std::array<Vec2, 2> axes;
  for (int k = 0; k < 2; ++k) {
    const Point tip = placement.moved({k == 0 ? 1.0 : 0.0, k == 1 ? 1.0 : 0.0, 0});
    if (std::abs(tip[2] - origin[2]) > 1e-6)
      refuse(surface.keyword.location,
             "the instance of this surface is turned out of the model's plane; turn it about z only");
    axes[k] = {tip[0] - origin[0], tip[1] - origin[1]};
  }
  return {DeckFunction{Profile(surface).placed({origin[0], origin[1]}, axes)}, surface.keyword.location};
}

}  // namespace mortise::abaqus
