// Compares K and f of whole bodies with those that deal.II assembles the textbook way, on a triangulation of
// its own, with FESystem and AffineConstraints. The two share only the coarse mesh.
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/manifold_lib.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>

#include "mortise/mesh/bodies.h"
#include "mortise/mesh/shapes.h"
#include "mortise/physics/elasticity/loads.h"
#include "text_model.h"

namespace mortise {
namespace {

using Point = dealii::Point<2>;
using Tensor3 = dealii::Tensor<2, 3>;

enum class Geometry { ring, parallelogram, hanging_nodes };
enum class Fibres { none, straight, curved };

struct Variant {
  Geometry geometry;
  std::string formulation;
  Fibres fibres;
  bool uniform_loads = false;  ///< Linear triangles then use a one-point rule.
  bool triangles = false;
  int degree = 1;

  [[nodiscard]] bool is_axisymmetric() const { return formulation == "axisymmetric"; }
  [[nodiscard]] double depth(const Point& p) const { return is_axisymmetric() ? 2 * pi * p[0] : 0.7; }
  [[nodiscard]] double temperature(const Point& p) const { return uniform_loads ? 2 : p[0] + 2 * p[1]; }
  [[nodiscard]] Point body_force(const Point& p) const { return {uniform_loads ? 1 : p[1], 3}; }

  [[nodiscard]] std::string parameters() const {
    const std::string material =
        fibres == Fibres::none
            ? "set Young modulus = 20\nset Poisson ratio = 0.3\nset Thermal expansion = 0.01"
            : fmt::format(
                  "set Young modulus = 20, 8, 5\nset Poisson ratio = 0.3, 0.2, 0.25\nset Shear modulus = 3\n"
                  "set Thermal expansion = 0.01, 0.02, 0.04\nset Angle = {}",
                  fibres == Fibres::curved ? "25 + 30*x*y" : "25");
    const std::string shape = geometry == Geometry::ring
                                  ? "set Shape = ring\nset Radii = 1, 2\nset Angles = 10, 70"
                                  : "set Shape = block\nset Corners = 0.5, 0; 1.7, 0.1; 2, 1.1; 0.8, 1";
    return fmt::format(
        "subsection Model\nset Formulation = {}\nset Degree = {}\n{}\nend\n"
        "subsection Material m\n{}\nend\n"
        "subsection Body b\nset Material = m\n{}\nset Cells = 2, 2\nset Cell type = {}\n"
        "set Temperature change = {}\nset Body force x = {}\nset Body force y = 3\nend\n"
        "subsection Load p\nset Boundary = b\nset Pressure = 1 + x\nend\n"
        "subsection Refinement\nset Initial = 1\n{}\nend\n",
        formulation, degree, is_axisymmetric() ? "" : "set Thickness = 0.7", material, shape,
        triangles ? "triangle" : "quadrilateral", uniform_loads ? "2" : "x + 2*y", uniform_loads ? "1" : "y",
        geometry == Geometry::hanging_nodes ? "set Strategy = adaptive\nset Cycles = 2" : "");
  }

  /// Returns the stress of a total strain, by Hooke's law in three dimensions in the material's axes.
  [[nodiscard]] Tensor3 stress(const Tensor3& strain, double heating, const Point& p) const {
    const bool isotropic = fibres == Fibres::none;
    const auto [e1, e2, e3] = isotropic ? std::array{20.0, 20.0, 20.0} : std::array{20.0, 8.0, 5.0};
    const auto [nu12, nu13, nu23] = isotropic ? std::array{0.3, 0.3, 0.3} : std::array{0.3, 0.2, 0.25};
    const auto expansion = isotropic ? std::array{0.01, 0.01, 0.01} : std::array{0.01, 0.02, 0.04};
    const auto [c, s] = direction(radians(fibres == Fibres::curved ? 25 + 30 * p[0] * p[1] : 25));
    const Tensor3 axes({{c, s, 0}, {-s, c, 0}, {0, 0, 1}});
    const double out_of_plane = formulation == "plane stress" ? 0 : 1;
    const double s13 = -out_of_plane * nu13 / e1;
    const double s23 = -out_of_plane * nu23 / e2;
    const Tensor3 compliance({{1 / e1, -nu12 / e1, s13}, {-nu12 / e1, 1 / e2, s23}, {s13, s23, 1 / e3}});
    const Tensor3 local = axes * strain * transpose(axes);
    dealii::Tensor<1, 3> normal;
    for (int d = 0; d < 3; ++d) normal[d] = local[d][d] - heating * expansion[d];
    normal = invert(compliance) * normal;
    const double shear = 2 * (isotropic ? 20 / 2.6 : 3) * local[0][1];
    const Tensor3 result({{normal[0], shear, 0}, {shear, normal[1], 0}, {0, 0, out_of_plane * normal[2]}});
    return transpose(axes) * result * axes;
  }
};

bool is_refined_again(Vec2 centre) { return centre.x + 0.6 * centre.y < 1.47; }

/// The system of one body with the hanging nodes condensed, which each rank assembles in full.
class Textbook {
 public:
  Textbook(const Variant& variant, const CoarseMesh& coarse)
      : variant_(variant),
        element_(*(variant.triangles ? dealii::FE_SimplexP<2>(variant.degree).clone()
                                     : dealii::FE_Q<2>(variant.degree).clone()),
                 2),
        mapping_(variant.triangles ? dealii::MappingFE<2>(element_.base_element(0)).clone()
                                   : dealii::MappingQ<2>(variant.degree).clone()),
        dof_handler_(triangulation_) {
    make_grid(coarse);
    dof_handler_.distribute_dofs(element_);
    dealii::DoFTools::make_hanging_node_constraints(dof_handler_, constraints);
    constraints.close();
    assemble_system();
  }

  /// Returns the DoF of one component at a node.
  [[nodiscard]] unsigned int dof_at(Vec2 position, int component) const {
    for (unsigned int i = 0; i < supports_.size(); ++i)
      if (supports_[i].second == component && supports_[i].first.distance({position.x, position.y}) < 1e-9 &&
          !constraints.is_constrained(i))
        return i;
    throw std::logic_error("deal.II has no free DoF at a node");
  }

  dealii::AffineConstraints<double> constraints;
  dealii::FullMatrix<double> matrix;
  dealii::Vector<double> rhs;

 private:
  void make_grid(const CoarseMesh& coarse) {
    std::vector<Point> vertices;
    for (const Vec2 vertex : coarse.vertices) vertices.emplace_back(vertex.x, vertex.y);
    std::vector<dealii::CellData<2>> cells;
    const int corners = variant_.triangles ? 3 : 4;
    for (const auto& cell : coarse.cells) {
      cells.emplace_back(corners);
      for (int k = 0; k < corners; ++k) cells.back().vertices[corners == 4 && k >= 2 ? 5 - k : k] = cell[k];
    }
    triangulation_.create_triangulation(vertices, cells, {});
    if (variant_.geometry == Geometry::ring) {
      triangulation_.set_all_manifold_ids(0);
      triangulation_.set_manifold(0, dealii::PolarManifold<2>());
    }
    triangulation_.refine_global();
    if (variant_.geometry != Geometry::hanging_nodes) return;
    for (const auto& cell : triangulation_.active_cell_iterators())
      if (is_refined_again({cell->center()[0], cell->center()[1]})) cell->set_refine_flag();
    triangulation_.execute_coarsening_and_refinement();
  }

  [[nodiscard]] Tensor3 shape_strain(const dealii::FEValues<2>& values, unsigned int i,
                                     unsigned int q) const {
    const auto& u = values[dealii::FEValuesExtractors::Vector(0)];
    Tensor3 strain;
    for (unsigned int a = 0; a < 2; ++a)
      for (unsigned int b = 0; b < 2; ++b) strain[a][b] = u.symmetric_gradient(i, q)[a][b];
    if (variant_.is_axisymmetric()) strain[2][2] = u.value(i, q)[0] / values.quadrature_point(q)[0];
    return strain;
  }

  void assemble_system() {
    // The integrands are not polynomials on curved cells, so the rule must have Mortise's points.
    const auto quadrature =
        variant_.triangles ? dealii::Quadrature<2>(dealii::QWitherdenVincentSimplex<2>(variant_.degree + 1))
                           : dealii::Quadrature<2>(dealii::QGauss<2>(variant_.degree + 1));
    const auto flags = dealii::update_values | dealii::update_quadrature_points | dealii::update_JxW_values;
    dealii::FEValues<2> values(*mapping_, element_, quadrature, flags | dealii::update_gradients);
    dealii::FEFaceValues<2> face_values(*mapping_, element_, dealii::QGauss<1>(5),
                                        flags | dealii::update_normal_vectors);
    const dealii::FEValuesExtractors::Vector u(0);
    const unsigned int size = element_.n_dofs_per_cell();
    std::vector<dealii::types::global_dof_index> dofs(size);
    matrix.reinit(dof_handler_.n_dofs(), dof_handler_.n_dofs());
    rhs.reinit(dof_handler_.n_dofs());
    supports_.resize(dof_handler_.n_dofs());
    for (const auto& cell : dof_handler_.active_cell_iterators()) {
      dealii::FullMatrix<double> cell_matrix(size, size);
      dealii::Vector<double> cell_rhs(size);
      values.reinit(cell);
      for (const unsigned int q : values.quadrature_point_indices()) {
        const Point& p = values.quadrature_point(q);
        const double volume = values.JxW(q) * variant_.depth(p);
        const Tensor3 thermal_stress = variant_.stress(Tensor3(), variant_.temperature(p), p);
        for (const unsigned int i : values.dof_indices()) {
          const Tensor3 strain = shape_strain(values, i, q);
          const Tensor3 stress = variant_.stress(strain, 0, p);
          for (const unsigned int j : values.dof_indices())
            cell_matrix(i, j) += scalar_product(stress, shape_strain(values, j, q)) * volume;
          cell_rhs(i) +=
              (values[u].value(i, q) * variant_.body_force(p) - scalar_product(strain, thermal_stress)) *
              volume;
        }
      }
      for (const unsigned int face : cell->face_indices()) {
        if (!cell->at_boundary(face)) continue;
        face_values.reinit(cell, face);
        for (const unsigned int q : face_values.quadrature_point_indices()) {
          const Point& p = face_values.quadrature_point(q);
          for (const unsigned int i : face_values.dof_indices())
            cell_rhs(i) -= (1 + p[0]) * (face_values[u].value(i, q) * face_values.normal_vector(q)) *
                           face_values.JxW(q) * variant_.depth(p);
        }
      }
      cell->get_dof_indices(dofs);
      constraints.distribute_local_to_global(cell_matrix, cell_rhs, dofs, matrix, rhs);
      for (const unsigned int i : values.dof_indices())
        supports_[dofs[i]] = {mapping_->transform_unit_to_real_cell(cell, element_.unit_support_point(i)),
                              static_cast<int>(element_.system_to_component_index(i).first)};
    }
  }

  const Variant& variant_;
  dealii::Triangulation<2> triangulation_;
  dealii::FESystem<2> element_;
  std::unique_ptr<dealii::Mapping<2>> mapping_;
  dealii::DoFHandler<2> dof_handler_;
  std::vector<std::pair<Point, int>> supports_;  // the support point and the component of each DoF
};

Mesh make_mesh(const Variant& variant, Bodies& bodies) {
  bodies.distribute();
  Mesh mesh = bodies.make_mesh();
  if (variant.geometry != Geometry::hanging_nodes) return mesh;
  std::vector<std::vector<bool>> flags;
  for (const CellBlock& block : mesh.blocks) {
    flags.emplace_back();
    for (int c = 0; c < block.size(); ++c) {
      Vec2 centre;
      for (int k = 0; k < block.corners; ++k) centre += 1.0 / block.corners * mesh.points[block.cell(c)[k]];
      flags.back().push_back(is_refined_again(centre));
    }
  }
  bodies.refine(flags);
  return bodies.make_mesh();
}

using SparseColumns = std::vector<std::pair<int, double>>;

/// Returns the rows of C, which gives each local DoF in terms of the textbook's unconstrained DoFs.
std::vector<SparseColumns> expansion_rows(const Mesh& mesh, const Textbook& textbook) {
  const int size = static_cast<int>(textbook.rhs.size());
  std::vector<bool> hangs(mesh.points.size());
  for (const HangingNode& hanging : mesh.hanging) hangs[hanging.node] = true;
  std::vector<SparseColumns> rows(2 * mesh.points.size());
  std::vector<double> dense(rows.size() * size);
  for (int i = 0; i < count(rows); ++i)
    if (!hangs[i / 2]) dense[i * size + textbook.dof_at(mesh.points[i / 2], i % 2)] = 1;
  mesh.interpolate_hanging(dense.data(), 2 * size);
  for (int k = 0; k < count(dense); ++k)
    if (dense[k] != 0) rows[k / size].emplace_back(k % size, dense[k]);
  return rows;
}

/// Compares C^T K C and C^T f, summed over the ranks, with the textbook's system.
void compare(const Variant& variant) {
  SCOPED_TRACE(variant.parameters());
  const auto problem = TextModel::read_text(variant.parameters(), {});
  Diagnostics diagnostics;
  Bodies bodies(*problem, diagnostics, Communicator::world());
  const Mesh mesh = make_mesh(variant, bodies);
  const BlockRows stiffness = assemble_stiffness(*problem, mesh).matrix;
  Forces forces = assemble_body_forces(*problem, problem->steps[0].body_loads, mesh);
  Loads(*problem, problem->steps[0], bodies, mesh, diagnostics).add_to(forces, mesh);

  const Textbook textbook(variant, make_shape(std::get<Shape>(problem->bodies[0].geometry)));
  EXPECT_EQ(textbook.constraints.n_constraints() > 0, variant.geometry == Geometry::hanging_nodes);
  const int size = static_cast<int>(textbook.rhs.size());
  const std::vector<SparseColumns> rows = expansion_rows(mesh, textbook);
  std::vector<double> matrix(textbook.matrix.n_elements());
  std::vector<double> rhs(size);
  for (int i = 0; i < count(rows); ++i) {
    for (const auto& [row, row_weight] : rows[i]) {
      rhs[row] += row_weight * forces.nodal[i / 2][i % 2];
      for (int k = stiffness.starts[i / 2]; k < stiffness.starts[i / 2 + 1]; ++k)
        for (int d = 0; d < 2; ++d)
          for (const auto& [column, weight] : rows[2 * stiffness.columns[k] + d])
            matrix[row * size + column] += row_weight * stiffness.blocks[k][2 * (i % 2) + d] * weight;
    }
  }
  mesh.communicator().reduce_each<double>(matrix, MPI_SUM);
  mesh.communicator().reduce_each<double>(rhs, MPI_SUM);

  double matrix_error = 0;
  double rhs_error = 0;
  for (int i = 0; i < size; ++i) {
    if (textbook.constraints.is_constrained(i)) continue;
    rhs_error += std::abs(rhs[i] - textbook.rhs(i));
    for (int j = 0; j < size; ++j) matrix_error += std::pow(matrix[i * size + j] - textbook.matrix(i, j), 2);
  }
  EXPECT_LT(std::sqrt(matrix_error), 1e-13 * textbook.matrix.frobenius_norm());
  EXPECT_LT(rhs_error, 1e-13 * textbook.rhs.l1_norm());
}

void compare_for_each_element(Variant variant) {
  for (const bool triangles : {false, true}) {
    for (const int degree : {1, 2}) {
      variant.triangles = triangles;
      variant.degree = degree;
      compare(variant);
    }
  }
}

TEST(TextbookAssembly, Curved) { compare_for_each_element({Geometry::ring, "plane strain", Fibres::none}); }

TEST(TextbookAssembly, Axisymmetric) {
  compare_for_each_element({Geometry::ring, "axisymmetric", Fibres::straight});
}

TEST(TextbookAssembly, OrthotropicWithSharedMatrices) {
  compare_for_each_element({Geometry::parallelogram, "plane stress", Fibres::straight, true});
}

TEST(TextbookAssembly, CongruentCellsWhoseMatricesDiffer) {
  compare_for_each_element({Geometry::parallelogram, "plane strain", Fibres::curved});
  compare_for_each_element({Geometry::parallelogram, "axisymmetric", Fibres::none, true});
}

TEST(TextbookAssembly, HangingNodes) {
  compare_for_each_element({Geometry::hanging_nodes, "plane strain", Fibres::straight});
}

}  // namespace
}  // namespace mortise
