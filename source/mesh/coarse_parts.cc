#include "mortise/mesh/coarse_parts.h"

#include "mortise/mesh/partition.h"
#include "mortise/mesh/pinched.h"

namespace mortise {
namespace {

/// Returns for each rank, in ascending order, its own cells and those that share a vertex with one of them.
std::vector<std::vector<int>> own_cells_and_neighbours(const CoarseCells& body,
                                                       const std::vector<int>& owners, int ranks) {
  std::vector<int> first_rank(body.vertices.size(), -1);
  std::vector<std::pair<int, int>> further_ranks;  // a vertex on a border, and another rank that has it
  std::vector<bool> is_on_border(body.vertices.size());
  for (int c = 0; c < count(body.cells); ++c) {
    for (int k = 0; k < corner_count(body.cells[c]); ++k) {
      const int vertex = body.cells[c][k];
      if (first_rank[vertex] < 0) first_rank[vertex] = owners[c];
      if (first_rank[vertex] == owners[c]) continue;
      further_ranks.emplace_back(vertex, owners[c]);
      is_on_border[vertex] = true;
    }
  }
  sort_unique(further_ranks);

  std::vector<std::vector<int>> by_rank(ranks);
  for (int c = 0; c < count(body.cells); ++c) {
    const auto give_to = [&](int rank) {
      if (by_rank[rank].empty() || by_rank[rank].back() != c) by_rank[rank].push_back(c);
    };
    for (int k = 0; k < corner_count(body.cells[c]); ++k) {
      const int vertex = body.cells[c][k];
      give_to(first_rank[vertex]);
      if (!is_on_border[vertex]) continue;
      for (int i = sorted_position(further_ranks, {vertex, 0});
           i < count(further_ranks) && further_ranks[i].first == vertex; ++i)
        give_to(further_ranks[i].second);
    }
  }
  return by_rank;
}

}  // namespace

bool is_on_p4est(const CoarseMesh& mesh, bool adaptive) {
  return suits_p4est(mesh.cell_count(3), mesh.cell_count(4), adaptive) && !is_pinched(mesh);
}

bool needs_all_cells(std::size_t cells, bool adaptive, int ranks) {
  constexpr std::size_t cells_for_even_shares = 256;
  return adaptive || cells < cells_for_even_shares * ranks;
}

CoarseDivision::CoarseDivision(const CoarseMesh& mesh, CoarseCells cells, bool adaptive, int ranks)
    : cells_(std::move(cells)) {
  if (ranks == 1 || needs_all_cells(cells_.cells.size(), adaptive, ranks) || is_on_p4est(mesh, adaptive))
    return;
  std::vector<Vec2> positions;
  positions.reserve(cells_.cells.size());
  for (const Corners& cell : cells_.cells) positions.push_back(cells_.vertices[cell[0]]);
  owners_ = bisect(positions, ranks);
  by_rank_ = own_cells_and_neighbours(cells_, owners_, ranks);
}

CoarsePart CoarseDivision::part(int rank) const& {
  if (owners_.empty()) return {cells_};
  CoarsePart result{cells_.part(by_rank_[rank])};
  result.owners = result.cells.stored_cells.pick(owners_);
  return result;
}

CoarsePart CoarseDivision::part(int rank) && {
  return owners_.empty() ? CoarsePart{std::move(cells_)} : part(rank);
}

}  // namespace mortise
