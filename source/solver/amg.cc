#include "mortise/solver/amg.h"

#include <MueLu.hpp>
#include <MueLu_HierarchyUtils.hpp>
#include <MueLu_ParameterListInterpreter.hpp>
#include <MueLu_SmootherBase.hpp>
#include <MueLu_TpetraOperator.hpp>
#include <Teuchos_XMLParameterListCoreHelpers.hpp>
#include <Xpetra_StridedMapFactory.hpp>

#include "mortise/common/faults.h"
#include "mortise/common/text.h"
#include "mortise/solver/cycle.h"
#include "mortise/solver/direct.h"
#include "mortise/solver/upper_levels.h"

namespace mortise {
namespace {

using Teuchos::RCP;
using Node = tpetra::Map::node_type;
using Hierarchy = MueLu::Hierarchy<double, int, long long, Node>;
using Interpreter = MueLu::ParameterListInterpreter<double, int, long long, Node>;
using Utilities = MueLu::Utilities<double, int, long long, Node>;
using XMatrix = Xpetra::Matrix<double, int, long long, Node>;
using XMultiVector = Xpetra::MultiVector<double, int, long long, Node>;
using Smoother = MueLu::SmootherBase<double, int, long long, Node>;

Teuchos::ParameterList parameters(const SolverSettings& settings, bool stretched) {
  Teuchos::ParameterList list;
  list.set("verbosity", "none");
  list.set("max levels", 30);
  list.set("coarse: max size", 1000);
  // Only distances tell the strong direction in thin cells. But they mistake the many weak couplings along a
  // tie for strong ones, which triples the iterations on a wall of bricks.
  list.set("aggregation: drop scheme", stretched ? "distance laplacian" : "classical");
  list.set("aggregation: drop tol", 0.02);
  list.set("sa: use filtered matrix", false);  // filtering loses the rigid rotation
  // One node cannot carry three rigid motions, and the empty row would turn the next level's damping into
  // NaN.
  list.set("aggregation: phase3 avoid singletons", true);
  list.set("rap: fix zero diagonals", true);
  if (settings.muelu_xml.empty()) {
    list.set("smoother: pre or post", "none");
    list.set("transpose: use implicit", true);
  } else {
    list.set("cycle type", "W");
    Teuchos::updateParametersFromXmlString(settings.muelu_xml, Teuchos::ptrFromRef(list));
    if (list.get("smoother: type", "CHEBYSHEV") == "CHEBYSHEV") {
      list.sublist("smoother: params").get("chebyshev: degree", 2);
      // Ten steps can miss the largest eigenvalue by so much that the smoother diverges.
      list.sublist("smoother: params").get("chebyshev: eigenvalue max iterations", 40);
      list.sublist("smoother: params").get("chebyshev: ratio eigenvalue", 7.0);
    }
    list.set("repartition: use subcommunicators", false);
  }
  // DirectSolver stands in for every direct coarse solver.
  const std::string coarse = lower(list.get("coarse: type", "none"));
  for (const char* direct : {"klu", "superlu", "amesos", "umfpack", "basker", "mumps"})
    if (starts_with(coarse, direct)) list.set("coarse: type", "none");
  return list;
}

RCP<XMatrix> wrap(const RCP<tpetra::Matrix>& matrix) {
  return MueLu::TpetraCrs_To_XpetraMatrix<double, int, long long, Node>(matrix);
}

Box bounding_box(const std::vector<Vec2>& points) {
  Box box;
  for (const Vec2 point : points) box.add(point);
  for (int c = 0; c < 2; ++c) {
    box.low[c] = parallel::min(box.low[c]);
    box.high[c] = parallel::max(box.high[c]);
  }
  return box;
}

/// Coordinates and rigid-body modes, centred and scaled so that they keep their digits far from the origin.
/// A node has `size` unknowns: 2, or 3 for an aggregate, which also has a radius.
void add_geometry(const LevelNodes& nodes, const std::vector<double>& radii, int size, const Box& box,
                  const RCP<const tpetra::Map>& rows, Teuchos::ParameterList& level) {
  const auto coordinates = Teuchos::rcp(new tpetra::MultiVector(tpetra::make_map(nodes.points.size()), 2));
  const auto modes = Teuchos::rcp(new tpetra::MultiVector(rows, 3));
  {
    const auto xy = coordinates->getLocalViewHost(Tpetra::Access::ReadWrite);
    const auto mode = modes->getLocalViewHost(Tpetra::Access::ReadWrite);
    const double scale = box.diameter() > 0 ? 1 / box.diameter() : 1;
    for (int i = 0; i < count(nodes.points); ++i) {
      const Vec2 arm = scale * (nodes.points[i] - box.center());
      for (int c = 0; c < 2; ++c) {
        xy(i, c) = arm[c];
        mode(size * i + c, c) = nodes.free[i][c];
        mode(size * i + c, 2) = nodes.free[i][c] * (c == 0 ? -arm.y : arm.x);
      }
      if (size == 3) mode(size * i + 2, 2) = scale * radii[i];
    }
  }
  level.set<RCP<XMultiVector>>("Coordinates", Xpetra::toXpetra(coordinates));
  level.set<RCP<XMultiVector>>("Nullspace", Xpetra::toXpetra(modes));
}

/// MueLu learns the coarse level's block size from the prolongator's maps.
void add_prolongator(const RCP<tpetra::Matrix>& matrix, Teuchos::ParameterList& level) {
  const RCP<XMatrix> prolongator = wrap(matrix);
  const auto in_blocks = [](const auto& map) {
    std::vector<std::size_t> strides{2};
    return Xpetra::StridedMapFactory<int, long long, Node>::Build(map, strides);
  };
  prolongator->CreateView("stridedMaps", in_blocks(prolongator->getRangeMap()),
                          in_blocks(prolongator->getDomainMap()));
  level.set("P", prolongator);
}

RCP<Hierarchy> build_hierarchy(LowerProblem problem, Teuchos::ParameterList list) {
  MeshLevels& levels = problem.levels;
  RCP<const tpetra::Map> rows = problem.matrix->getRowMap();
  const Box box = bounding_box(levels.nodes[0].points);
  list.get("number of equations", problem.block_size);  // sets it, unless a MueLu file has
  for (std::size_t l = 0; l < levels.nodes.size(); ++l) {
    Teuchos::ParameterList& level = list.sublist("level " + std::to_string(l));
    if (l > 0) {
      const auto prolongator = tpetra::make_matrix(std::exchange(levels.prolongators[l - 1], {}));
      add_prolongator(prolongator, level);
      rows = prolongator->getDomainMap();
    }
    add_geometry(std::exchange(levels.nodes[l], {}), problem.radii, problem.block_size, box, rows, level);
  }
  // CreateXpetraPreconditioner would hide the prolongators from the interpreter, which would then aggregate.
  Interpreter interpreter(list, rows->getComm());
  Teuchos::ParameterList settings;
  Teuchos::ParameterList data;
  MueLu::ExtractNonSerializableData(list, settings, data);
  RCP<Hierarchy> hierarchy = interpreter.CreateHierarchy();
  hierarchy->setlib(Xpetra::UseTpetra);
  MueLu::HierarchyUtils<double, int, long long, Node>::AddNonSerializableDataToHierarchy(interpreter,
                                                                                         *hierarchy, data);
  hierarchy->GetLevel(0)->Set("A", wrap(problem.matrix));
  interpreter.SetupHierarchy(*hierarchy);
  return hierarchy;
}

CsrView view(Hierarchy& hierarchy, int level, const std::string& name) {
  return tpetra::view(*Utilities::Op2TpetraCrs(hierarchy.GetLevel(level)->Get<RCP<XMatrix>>(name)));
}

class CoarseSolver : public Smoother {
 public:
  explicit CoarseSolver(const CsrView& matrix) : solver_(matrix, mortise::DirectSolver::Kind::coarse_level) {}

  void Apply(XMultiVector& x, const XMultiVector& b, bool /*from_zero*/) const override {
    solver_.solve(b.getData(0).getRawPtr(), x.getDataNonConst(0).getRawPtr());
  }
  [[nodiscard]] std::size_t getNodeSmootherComplexity() const override { return 0; }

 private:
  mortise::DirectSolver solver_;  // the base class has a DirectSolver of its own
};

[[noreturn]] void refuse_list(const SolverSettings& settings, const std::exception& error) {
  // Trilinos starts a message with its own source line and the condition that failed.
  std::string message = error.what();
  const std::size_t condition = message.find("Throw test that evaluated to true");
  if (condition != std::string::npos) message.erase(0, message.find('\n', condition));
  refuse(settings.muelu_place,
         "MueLu cannot use this list: " + in_quotes(squeeze(message)) + "; mend the entry");
}

RCP<tpetra::Operator> make_muelu_operator(LowerProblem problem, const SolverSettings& settings) {
  Teuchos::ParameterList list = parameters(settings, problem.levels.stretched);
  RCP<Hierarchy> hierarchy;
  try {
    hierarchy = build_hierarchy(std::move(problem), list);
  } catch (const std::logic_error& error) {
    refuse_list(settings, error);
  }
  const int last = hierarchy->GetNumLevels() - 1;
  if (list.get<std::string>("coarse: type") == "none")
    hierarchy->GetLevel(last)->Set<RCP<Smoother>>(
        "PreSmoother", Teuchos::rcp(new CoarseSolver(view(*hierarchy, last, "A"))));
  return Teuchos::rcp(new MueLu::TpetraOperator<double, int, long long, Node>(hierarchy));
}

}  // namespace

void check_muelu_list(const SolverSettings& settings) {
  try {
    Teuchos::ParameterList list = parameters(settings, false);
    const Interpreter interpreter(list);
  } catch (const std::exception& error) {
    refuse_list(settings, error);
  }
}

RCP<tpetra::Operator> make_amg(const BlockMatrix& matrix, MeshLevels levels, const SolverSettings& settings) {
  if (!settings.muelu_xml.empty())
    return make_muelu_operator({tpetra::make_matrix(matrix), std::move(levels), 2, {}}, settings);
  std::vector<BlockLevel> upper;
  LowerProblem problem = form_upper_levels(matrix, std::move(levels), upper);
  const int mesh_levels = problem.block_size == 2 ? count(problem.levels.nodes) : 0;
  const Teuchos::ParameterList list = parameters(settings, problem.levels.stretched);
  const RCP<Hierarchy> hierarchy = build_hierarchy(std::move(problem), list);
  std::vector<HierarchyLevel> views;
  views.reserve(hierarchy->GetNumLevels());
  for (int l = 0; l < hierarchy->GetNumLevels(); ++l)
    views.push_back(
        {view(*hierarchy, l, "A"), l == 0 ? CsrView{} : view(*hierarchy, l, "P"), l < mesh_levels ? 2 : 3});
  // The other methods need a preconditioner that is linear to full precision.
  const std::shared_ptr<Cycle> cycle =
      make_cycle(std::move(upper), views, settings.method == Method::cg || settings.method == Method::gcr);
  return tpetra::make_operator(tpetra::make_map(2UL * matrix.local.rows()),
                               [cycle](const double* x, double* y) { cycle->apply(x, y); });
}

}  // namespace mortise
