#include "mortise/mesh/dealii/body_triangulation.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/hp/fe_collection.h>

#include "mortise/base/assertion.h"
#include "mortise/mesh/dealii/extractor.h"
#include "mortise/mesh/dealii/forest.h"
#include "mortise/mesh/dealii/macro_cell.h"

namespace mortise {
namespace {

/// Returns the elements from a cache, since they take long to make and a model may have hundreds of bodies.
const dealii::hp::FECollection<2>& elements(bool triangles, bool quadrilaterals, int degree,
                                            int macro_levels) {
  static std::map<std::tuple<bool, bool, int, int>, dealii::hp::FECollection<2>> made;
  auto& collection = made[{triangles, quadrilaterals, degree, macro_levels}];
  if (collection.size() > 0) return collection;
  if (macro_levels > 0) {
    collection.push_back(*make_macro_cell_element(triangles ? 3 : 4, degree << macro_levels));
    return collection;
  }
  if (triangles) collection.push_back(dealii::FE_SimplexP<2>(degree));
  if (quadrilaterals) collection.push_back(dealii::FE_Q<2>(degree));
  return collection;
}

/// Visits the owned cells in the order of extract_cells(), and consumes one flag for each.
void set_flags(const dealii::Triangulation<2>::cell_iterator& cell, int corners,
               std::vector<bool>::const_iterator& flag) {
  if (cell->has_children()) {
    for (int k = 0; k < 4; ++k) set_flags(child_at(cell, corners, k), corners, flag);
  } else if (cell->is_locally_owned() && *flag++) {
    cell->set_refine_flag();
  }
}

}  // namespace

BodyTriangulation::BodyTriangulation(const CoarseMesh& coarse, CoarsePart part, bool adaptive,
                                     RankSpan owner_ranks, const Communicator& communicator)
    : coarse_(coarse),
      allows_macro_cells_(!adaptive && (coarse.cell_count(3) == 0 || coarse.cell_count(4) == 0)) {
  if (!owner_ranks.contains(communicator.rank())) return;
  sub_communicator_ = std::make_unique<SubCommunicator>(communicator, owner_ranks);
  forest_ = make_forest(coarse, part, adaptive, *sub_communicator_);
  cells_ = std::move(part.cells);
}
BodyTriangulation::BodyTriangulation(BodyTriangulation&&) noexcept = default;
BodyTriangulation::~BodyTriangulation() = default;

int BodyTriangulation::finest_level() const {
  MORTISE_ASSERT(forest_ != nullptr, "this rank is among the body's owners");
  return static_cast<int>(forest_->triangulation().n_global_levels()) - 1;
}

void BodyTriangulation::refine_uniformly(int times) {
  MORTISE_ASSERT(times >= 0, "the number of refinements is not negative");
  if (!forest_) return;
  if (uniform_levels_) *uniform_levels_ += times;
  if (allows_macro_cells_) {
    // A macro cell has a single owner, so each rank needs many of them for the load to be balanced.
    constexpr double macro_cells_for_even_shares = 64;
    const double fewest_macro_cells =
        sub_communicator_->size() == 1 ? 0 : macro_cells_for_even_shares * sub_communicator_->size();
    const auto macro_cells = [&] {
      return coarse_.cell_count() * std::pow(4, *uniform_levels_ - macro_levels_ - 1);
    };
    for (; times > 0 && macro_levels_ < most_macro_levels && macro_cells() >= fewest_macro_cells; --times)
      ++macro_levels_;
  }
  if (times > 0) forest_->refine_uniformly(times);
}

void BodyTriangulation::refine(const std::vector<bool>& triangles, const std::vector<bool>& quadrilaterals) {
  MORTISE_ASSERT(forest_ && macro_levels_ == 0, "only an adaptive body is refined locally");
  std::array flags{triangles.begin(), quadrilaterals.begin()};
  for (const auto& root : forest_->triangulation().cell_iterators_on_level(0)) {
    const int corners = static_cast<int>(root->n_vertices());
    set_flags(root, corners, flags[corners - 3]);
  }
  MORTISE_ASSERT(flags[0] == triangles.end() && flags[1] == quadrilaterals.end(),
                 "there is one flag for each owned cell");
  forest_->refine_flagged();
  uniform_levels_.reset();
}

BodyPart BodyTriangulation::extract(int body, int degree, const Marks& marks) const {
  MORTISE_ASSERT(degree == 1 || degree == 2, "the elements are linear or quadratic");
  if (!forest_) return {body, degree};
  const auto& collection =
      elements(coarse_.cell_count(3) > 0, coarse_.cell_count(4) > 0, degree, macro_levels_);
  dealii::DoFHandler<2> dofs(forest_->triangulation());
  if (collection.size() > 1)
    for (const auto& cell : dofs.active_cell_iterators())
      if (cell->is_locally_owned()) cell->set_active_fe_index(cell->n_vertices() - 3);
  dofs.distribute_dofs(collection);
  BodyPart part(body, degree);
  extract_cells(dofs, *forest_, cells_, coarse_.edges, marks, {uniform_levels_, macro_levels_},
                *sub_communicator_, part);
  return part;
}

}  // namespace mortise
