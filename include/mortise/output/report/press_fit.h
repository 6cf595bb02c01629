#pragma once

#include <map>
#include <vector>

#include "mortise/analysis/solution.h"

namespace mortise {

/// The displacements that a picture adds, so that press fits stay closed when the deformation is magnified.
///
/// The sides of a fit move apart by its interference, which a magnified picture would show as a wide gap. So
/// the slave side is moved back by as much, and its body follows, the less the further from it. The picture
/// then shows the displacements from the shape in which the sides just touch.
class PressFitOffsets {
 public:
  PressFitOffsets() = default;
  /// Collective. Only rank 0 gets the offsets.
  explicit PressFitOffsets(const Solution& solution);

  [[nodiscard]] bool empty() const { return slaves_.empty(); }
  [[nodiscard]] Vec2 at(int body, Vec2 point) const;

 private:
  struct Sample {
    Vec2 point, offset;
    int edge = 0;
  };
  struct Slave {
    std::vector<Sample> samples;  ///< on all its joints
    double reach = 0;             ///< the distance from those at which the offset has faded
  };

  /// Collective: returns, on rank 0, a sample for each edge of a tie or contact, by edge.
  static std::map<int, Sample> sample_joints(const Solution& solution);

  std::map<int, Slave> slaves_;  // by body
};

}  // namespace mortise
