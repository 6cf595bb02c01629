#pragma once

#include <string>
#include <vector>

#include "mortise/analysis/study_observer.h"
#include "mortise/output/report/drawn_mesh.h"
#include "mortise/output/report/press_fit.h"

namespace mortise {

/// What the pictures of one step or mode are made from.
struct StepSource {
  const Model& model;
  const CycleResult& result;
  const Indicator& indicator;
  const std::vector<PathTrace>& paths;
  const std::vector<TieTrace>& ties;
  const Solution* solution = nullptr;     ///< null in an analysis of heat alone
  const DerivedFields* fields = nullptr;  ///< likewise
  const HeatSolution* heat = nullptr;     ///< null unless the temperature is solved for
};

/// Lines or symbols of one kind, which are drawn over the bodies. The page's style sheet gives their looks.
struct Mark {
  /// The marks that are shown and hidden together. Supports and loads are `mechanical`.
  enum class Layer { joints, mechanical, thermal, names };
  /// A rimmed line has a dark rim, which shows on any colour of the field.
  enum class Shape { line, rimmed, support, arrow, dot, text };

  struct Point {
    Vec2 position, displacement;
    Vec2 direction{};  ///< from the point to a support, or that of an arrow, whose longest has the length 1
    bool is_tail =
        false;  ///< whether the arrow starts at the point, as one that pulls does, and does not end there
  };

  Layer layer = Layer::joints;
  Shape shape = Shape::line;
  std::string style, name;  ///< the class in the style sheet, and the entry in the key, if any
  std::vector<std::vector<Point>> lines{};  ///< a symbol is a line of one point
  std::vector<std::string> texts{};         ///< by line, if the shape is text
};

/// Returns the marks that show the model as it was understood: its joints, supports, loads, heat conditions,
/// probes, paths and names. They are thinned to the drawn mesh, whose nodes have the `displacements`, if
/// there are any. Not collective.
std::vector<Mark> mark_model(const StepSource& source, const DrawnMesh& mesh,
                             const std::vector<Vec2>& displacements, const PressFitOffsets& offsets);

/// Returns the outlines of the undeformed bodies.
Mark mark_outlines(const BoundaryMesh& boundary_mesh, const DrawnMesh& mesh);

}  // namespace mortise
