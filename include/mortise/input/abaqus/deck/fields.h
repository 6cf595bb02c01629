#pragma once

// Turns values that a deck gives by node or by cell into functions of the position. Those functions refer to
// the SharedMesh, which must outlive them.
#include "mortise/input/abaqus/deck/deck_function.h"
#include "mortise/input/abaqus/deck/source.h"

namespace mortise::abaqus {

class DeckFields {
 public:
  /// The deck must already have its bodies.
  DeckFields(const DeckSource& source, const SharedMesh& deck);

  /// Returns the field in a body that interpolates `values`, which are indexed by node.
  [[nodiscard]] Formula from_nodes(int body, const std::shared_ptr<const std::vector<double>>& values,
                                   const std::string& location) const;
  /// Returns the field in a body that is in_cell(cell) within each of its cells.
  [[nodiscard]] Formula from_cells(int body, const std::function<LinearFunction(int cell)>& in_cell,
                                   const std::string& location) const;
  /// Returns the field that interpolates `values`, which are by node, between the nodes of one side or cell.
  [[nodiscard]] Formula from_side(CellSide side, const std::map<int, double>& values,
                                  const std::string& location) const;

 private:
  const DeckSource& source_;
  const SharedMesh& deck_;
  std::shared_ptr<DeckLocator> locator_;  // shared with the formulas
};

/// In Abaqus the temperature of an element such as CPE8T is linear, so a deck may give it at the corners
/// alone. This function gives each such mid-side node that `temperatures` lacks the mean of its side's two
/// ends, if it has both.
void fill_mid_sides(const DeckSource& source, std::map<int, double>& temperatures);

/// Returns the temperatures of *INITIAL CONDITIONS by node, with 0 for a node that has none. The result is
/// empty if no node has one.
std::vector<double> read_initial_temperatures(DeckSource& source);

}  // namespace mortise::abaqus
