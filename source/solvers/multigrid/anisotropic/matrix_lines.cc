#include "mortise/solvers/multigrid/anisotropic/matrix_lines.h"

namespace mortise {
namespace {

using Neighbours = std::array<int, 2>;

constexpr int none = -1;
/// A coupling is weak below this share of the strongest in its row. However anisotropic a quadrilateral is,
/// its diagonal keeps a share of 1/4.
constexpr double weak_share = 0.3;
/// The smoother gets lines if they have this share of a level's nodes, and a line has at least so many nodes.
constexpr double least_share_on_lines = 0.05;
constexpr int shortest_line = 6;
/// A line ends before its band in the matrix gets wider than this, as it would in a spiral.
constexpr int widest_band = 100;

double trace(const NodeBlock<1>& block) { return block[0]; }
double trace(const NodeBlock<2>& block) { return block[0] + block[3]; }

/// Returns the one or two columns with large negative entries in a row, or none if there are more. Columns
/// for which `is_ignored` holds do not count.
template <class Entry, class IsIgnored>
Neighbours strong_neighbours(const SparseBlocks<Entry>& a, int row, const IsIgnored& is_ignored) {
  double lowest = 0;
  for (int k = a.starts[row]; k < a.starts[row + 1]; ++k) lowest = std::min(lowest, trace(a.blocks[k]));
  Neighbours strong{none, none};
  for (int k = a.starts[row]; k < a.starts[row + 1]; ++k) {
    if (trace(a.blocks[k]) >= weak_share * lowest || is_ignored(a.columns[k])) continue;
    if (strong[1] != none) return {none, none};
    strong[strong[0] == none ? 0 : 1] = a.columns[k];
  }
  return strong;
}

bool ignores_none(int /*column*/) { return false; }

/// Collective: returns the strong neighbours of each owned node. A row on a body's surface has only half the
/// usual couplings along its line, beside which those to the next line seem strong. So a row with too many
/// ignores the nodes that lie on other lines.
template <class Entry>
std::vector<Neighbours> find_strong_neighbours(const Distributed<Entry>& matrix) {
  const SparseBlocks<Entry>& a = matrix.local;
  std::vector<Neighbours> strong(a.rows());
  std::vector<Neighbours> ids(matrix.columns.size(), {none, none});
  for (int row = 0; row < a.rows(); ++row) {
    strong[row] = strong_neighbours(a, row, ignores_none);
    if (strong[row][1] != none)
      ids[row] = {matrix.columns.id(strong[row][0]), matrix.columns.id(strong[row][1])};
  }
  matrix.columns.update(ids.data());
  for (int row = 0; row < a.rows(); ++row) {
    const int id = matrix.columns.id(row);
    const auto is_on_other_line = [&](int j) {
      return ids[j][0] != none && ids[j][0] != id && ids[j][1] != id;
    };
    if (strong[row][0] == none) strong[row] = strong_neighbours(a, row, is_on_other_line);
  }
  return strong;
}

/// Collective: judges from a sample of the rows whether there may be enough lines, so that an isotropic level
/// costs little.
template <class Entry>
bool may_have_lines(const Distributed<Entry>& matrix) {
  constexpr int step = 17;
  int found = 0;
  for (int row = 0; row < matrix.local.rows(); row += step)
    if (strong_neighbours(matrix.local, row, ignores_none)[1] != none) found += step;
  return matrix.columns.communicator().sum(found) >= least_share_on_lines * matrix.columns.ranges().total();
}

/// Collective: returns the neighbours of each node on its chain. Two owned nodes are neighbours if each is a
/// strong neighbour of the other, or if one has chosen the other, which has no choice of its own and ends the
/// chain. A node is also linked to those of its strong neighbours that are ghosts.
template <class Entry>
std::vector<Neighbours> link_nodes(const Distributed<Entry>& matrix) {
  const SparseBlocks<Entry>& a = matrix.local;
  const std::vector<Neighbours> strong = find_strong_neighbours(matrix);
  std::vector<Neighbours> links(a.rows(), {none, none});
  const auto link = [&](int from, int to) { links[from][links[from][0] == none ? 0 : 1] = to; };
  for (int row = 0; row < a.rows(); ++row) {
    for (const int other : strong[row]) {
      if (other >= a.rows()) link(row, other);
      if (other == none || other >= a.rows()) continue;
      const bool is_mutual = other < row && (strong[other][0] == row || strong[other][1] == row);
      if (!is_mutual && (strong[other][0] != none || links[other][0] != none)) continue;
      link(row, other);
      link(other, row);
    }
  }
  return links;
}

}  // namespace

/// Open chains come first, and the nodes that are then left form closed loops.
template <class Entry>
Lines trace_lines(const Distributed<Entry>& matrix, const std::vector<Neighbours>& links) {
  const SparseBlocks<Entry>& a = matrix.local;
  Lines lines;
  std::vector<int> positions(a.rows(), none);  // By row: how many nodes were traced before it.
  std::vector<int> line;
  int traced = 0;
  const auto end_line = [&] {
    if (line.empty()) return;
    // The two ends of a line of one node take one ghost each.
    const auto ghost_at = [&](int row, int end) {
      const int column = line.size() == 1 ? links[row][end] : std::max(links[row][0], links[row][1]);
      return column >= a.rows() ? matrix.columns.id(column) : none;
    };
    const Neighbours continuations{ghost_at(line.front(), 0), ghost_at(line.back(), 1)};
    if (count(line) >= shortest_line || continuations != Neighbours{none, none}) {
      lines.add_row(line);
      lines.continuations.push_back(continuations);
    }
    line.clear();
  };
  const auto widens_band = [&](int row) {
    return std::any_of(a.columns.begin() + a.starts[row], a.columns.begin() + a.starts[row + 1], [&](int j) {
      return j < a.rows() && positions[j] >= traced - count(line) && positions[j] < traced - widest_band;
    });
  };
  const auto is_owned = [&](int row) { return row != none && row < a.rows(); };
  const auto is_waiting = [&](int row) { return is_owned(row) && positions[row] == none; };
  for (const bool loops : {false, true}) {
    for (int first = 0; first < a.rows(); ++first) {
      if (!loops && is_owned(links[first][0]) && is_owned(links[first][1])) continue;
      for (int row = first; is_waiting(row); row = links[row][is_waiting(links[row][0]) ? 0 : 1]) {
        if (widens_band(row)) end_line();
        line.push_back(row);
        positions[row] = traced++;
      }
      end_line();
    }
  }
  return lines;
}

template <class Entry>
std::optional<Lines> find_matrix_lines(const Distributed<Entry>& matrix, const Lines& known) {
  if (!may_have_lines(matrix)) return std::nullopt;
  std::vector<Neighbours> links = link_nodes(matrix);
  for (int line = 0; line < known.size(); ++line) {
    const Slice<int> rows = known[line];
    for (int k = 1; k < count(rows); ++k) {
      std::replace(links[rows[k]].begin(), links[rows[k]].end(), rows[k - 1], none);
      std::replace(links[rows[k - 1]].begin(), links[rows[k - 1]].end(), rows[k], none);
    }
  }
  Lines lines = trace_lines(matrix, links);
  const int on_lines = matrix.columns.communicator().sum(count(lines.items));
  if (on_lines < least_share_on_lines * matrix.columns.ranges().total()) return std::nullopt;
  lines.stretch = infinity;  // The anisotropy is not known, so the cycle must keep its full precision.
  return lines;
}

template Lines trace_lines(const Distributed<NodeBlock<1>>&, const std::vector<Neighbours>&);
template Lines trace_lines(const Distributed<NodeBlock<2>>&, const std::vector<Neighbours>&);
template std::optional<Lines> find_matrix_lines(const Distributed<NodeBlock<1>>&, const Lines&);
template std::optional<Lines> find_matrix_lines(const Distributed<NodeBlock<2>>&, const Lines&);

}  // namespace mortise
