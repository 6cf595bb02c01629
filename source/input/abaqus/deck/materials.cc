#include "mortise/input/abaqus/deck/materials.h"

#include <Eigen/LU>
#include <fmt/format.h>

#include "mortise/base/assertion.h"
#include "mortise/input/abaqus/deck/deck_function.h"
#include "mortise/input/prm/read_parts.h"

namespace mortise::abaqus {
namespace {

/// The elastic constants of an orthotropic material, in its principal axes.
struct Elasticity {
  Eigen::Matrix3d compliance;     // relates the three normal strains to the normal stresses
  std::array<double, 3> shear{};  // the shear moduli, by the axis normal to their plane: G23, G13, G12
};

Eigen::Matrix3d compliance_of(const std::array<double, 3>& e, double nu12, double nu13, double nu23) {
  return Eigen::Matrix3d{{1 / e[0], -nu12 / e[0], -nu13 / e[0]},
                         {-nu12 / e[0], 1 / e[1], -nu23 / e[1]},
                         {-nu13 / e[0], -nu23 / e[1], 1 / e[2]}};
}

Elasticity read_orthotropic(const Statement& elastic, const std::string& type) {
  const std::vector<double> c = constants_of(elastic, type == "LAMINA" ? 4 : 9);
  if (type == "LAMINA") return {compliance_of({c[0], c[1], c[1]}, c[2], 0, 0), {0, 0, c[3]}};
  if (type == "ENGINEERING CONSTANTS")
    return {compliance_of({c[0], c[1], c[2]}, c[3], c[4], c[5]), {c[8], c[7], c[6]}};
  // The constants are stiffnesses. Scaling them keeps the determinant from overflow and underflow in any
  // units.
  const Eigen::Matrix3d scaled =
      Eigen::Matrix3d{{c[0], c[1], c[3]}, {c[1], c[2], c[4]}, {c[3], c[4], c[5]}} / c[0];
  return {scaled.inverse() / c[0], {c[8], c[7], c[6]}};
}

/// Sets the elastic constants of `result`. `order` lists the material's principal axes: the two in the plane,
/// and then the one normal to it. Returns false if the stiffness is not positive definite.
bool set_stiffness(const Statement& elastic, const std::string& type, const std::array<int, 3>& order,
                   Formulation formulation, DeckMaterial& result) {
  Material& material = result.material;
  if (type == "ISOTROPIC") {
    std::vector<double> c = constants_of(elastic, 2);
    if (result.incompressible) c[1] = highest_poisson_ratio;
    material.young.fill(c[0]);
    material.poisson.fill(c[1]);
    material.shear = c[0] / (2 * (1 + c[1]));
    return c[0] > 0 && c[1] > -1 && (c[1] < 0.5 || (c[1] == 0.5 && formulation == Formulation::plane_stress));
  }
  if (type == "LAMINA" && (formulation != Formulation::plane_stress || order[2] != 2))
    refuse(elastic.keyword.location,
           "a LAMINA holds only for plane stress in its own plane; give ENGINEERING CONSTANTS");
  const Elasticity given = read_orthotropic(elastic, type);
  const auto s = [&](int i, int j) { return given.compliance(order[i], order[j]); };
  material.young = {1 / s(0, 0), 1 / s(1, 1), 1 / s(2, 2)};
  material.poisson = {-s(0, 1) / s(0, 0), -s(0, 2) / s(0, 0), -s(1, 2) / s(1, 1)};
  material.shear = given.shear[order[2]];
  return std::all_of(material.young.begin(), material.young.end(),
                     [](double e) { return e > 0 && std::isfinite(e); }) &&
         material.shear > 0 && compliance_exceeds(material, 0);
}

/// Returns the angle from x to a frame's first axis, in degrees.
Formula angle_of(const Frame& frame, const std::string& location) {
  const FrameAngle angle{frame};
  return frame.center ? Formula(DeckFunction{angle}, location) : Formula(angle.at({}), location);
}

/// Returns the three principal values of an isotropic or orthotropic option, in the given `order`.
std::array<double, 3> principal_values(const Statement& option, const std::array<int, 3>& order,
                                       DeckMaterial& result) {
  const bool isotropic =
      supported_choice(option.keyword, "TYPE", {"ISOTROPIC", "ORTHOTROPIC"}) == "ISOTROPIC";
  const std::vector<double> values = constants_of(option, isotropic ? 1 : 3);
  result.has_axes |= !isotropic;
  if (isotropic) return {values[0], values[0], values[0]};
  return {values[order[0]], values[order[1]], values[order[2]]};
}

void read_elastic(const Definition& definition, const std::array<int, 3>& order, Formulation formulation,
                  bool hybrid, DeckMaterial& result) {
  Material& material = result.material;
  const Statement* elastic = definition.option("ELASTIC");
  if (elastic == nullptr)
    refuse(definition.head->keyword.location,
           fmt::format("the material {} has no *ELASTIC; add it", in_quotes(material.name)));
  const std::string type = supported_choice(elastic->keyword, "TYPE",
                                            {"ISOTROPIC", "ENGINEERING CONSTANTS", "LAMINA", "ORTHOTROPIC"});
  result.incompressible = hybrid && type == "ISOTROPIC" && formulation != Formulation::plane_stress &&
                          constants_of(*elastic, 2)[1] == 0.5;
  if (!set_stiffness(*elastic, type, order, formulation, result))
    refuse(elastic->lines[0].location(),
           "these constants give no finite, positive stiffness; check their order, and keep Poisson's ratio "
           "below 0.5");
  result.has_axes = type != "ISOTROPIC";
  material.nearly_incompressible = is_nearly_incompressible(material, result.has_axes, formulation);
}

void read_conductivity(const Definition& definition, const std::array<int, 3>& order, DeckMaterial& result) {
  const Statement* conductivity = definition.option("CONDUCTIVITY");
  if (conductivity == nullptr)
    refuse(definition.head->keyword.location,
           fmt::format("the material {} has no *CONDUCTIVITY; add it", in_quotes(result.material.name)));
  std::array<double, 3> values = principal_values(*conductivity, order, result);
  if (!(values[0] > 0 && values[1] > 0))
    refuse(conductivity->lines[0].location(),
           "a conductivity in the model's plane is not positive; give a positive one");
  // No heat flows out of the plane, so that value may be left out.
  if (!(values[2] > 0)) values[2] = values[1];
  result.material.conductivity = values;
}

}  // namespace

std::vector<double> constants_of(const Statement& statement, int size) {
  constexpr int per_line = 8;
  const int lines_per_row = (size - 1) / per_line + 1;
  if (statement.lines.empty() || count(statement.lines) % lines_per_row != 0)
    refuse(statement.keyword.location,
           fmt::format("this *{} lacks data; give {} constant{}, {} to a line at most",
                       statement.keyword.name, size, size > 1 ? "s" : "", per_line));
  std::vector<double> first;
  for (int row = 0; row < count(statement.lines); row += lines_per_row) {
    std::vector<double> values;
    for (int k = 0; k < size; ++k) values.push_back(statement.lines[row + k / per_line].real(k % per_line));
    if (row == 0) first = values;
    if (values != first)
      refuse(statement.lines[row].location(),
             fmt::format("this *{} depends on the temperature, which is not supported; give one row",
                         statement.keyword.name));
  }
  return first;
}

DeckMaterial read_deck_material(const Definition& definition, const LocalAxes& axes, Formulation formulation,
                                bool hybrid, DeckAnalysis analysis) {
  const DeckKeyword& keyword = definition.head->keyword;
  DeckMaterial result;
  Material& material = result.material;
  material.name = keyword.required("NAME");
  material.location = keyword.location;
  std::array<int, 3> order{};
  for (int k = 0; k < 3; ++k) order[axes.roles[k]] = k;
  MORTISE_ASSERT(order[0] + order[1] + order[2] == 3 && order[0] != order[1],
                 "the roles of the axes are a permutation");
  if (analysis.kind != Analysis::heat) {
    read_elastic(definition, order, formulation, hybrid, result);
    if (const Statement* density = definition.option("DENSITY"))
      result.density = constants_of(*density, 1)[0];
  }
  if (result.density > 0) material.density = result.density;
  if (analysis.kind == Analysis::modes && !material.density)
    refuse(keyword.location,
           fmt::format("the material {} has no positive *DENSITY; add one", in_quotes(material.name)));
  if (const Statement* expansion = definition.option("EXPANSION");
      expansion != nullptr && analysis.kind == Analysis::stress)
    material.expansion = principal_values(*expansion, order, result);
  if (analysis.thermal) read_conductivity(definition, order, result);
  if (result.has_axes) material.angle = angle_of(axes.frame, keyword.location);
  return result;
}

}  // namespace mortise::abaqus
