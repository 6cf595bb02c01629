#include "mortise/mesh/bodies.h"

#include <gtest/gtest.h>

#include "mortise/mesh/shapes.h"
#include "text_model.h"

namespace mortise {
namespace {

TEST(Bodies, FindASelectionByWhatItNames) {
  const auto problem = TextModel::read_text(tied_blocks, {});
  Diagnostics diagnostics;
  const Bodies bodies(*problem, diagnostics, Communicator::world());
  Selection copy = problem->ties[0].slave;
  ASSERT_TRUE(bodies.is_resolved(copy));
  EXPECT_EQ(bodies.edges_by_name(copy).at(0).size(), 7U);
  copy.parts = problem->ties[0].master.parts;
  EXPECT_EQ(bodies.edges_by_name(copy).at(0).size(), 5U);
  copy.parts[0].boundary = "left";
  EXPECT_FALSE(bodies.is_resolved(copy));
}

TEST(Bodies, ShareOneInputMeshAndFreeIt) {
  const Communicator communicator = Communicator::world();
  const std::string file = fmt::format("bodies_test_{}.inp", communicator.size());
  communicator.on_root(
      [&] { std::ofstream(file) << "*NODE\n1, 0, 0\n2, 1, 0\n3, 0, 1\n*ELEMENT, TYPE=CPE3\n1, 1, 2, 3\n"; });
  Problem problem;
  problem.bodies.resize(2);
  problem.bodies[0].geometry.emplace<MeshSource>().file = file;
  problem.bodies[1].geometry.emplace<MeshSource>().file = "./" + file;
  InputMeshes meshes = read_mesh_files(problem, communicator);
  std::weak_ptr<const InputMesh> input;
  EXPECT_EQ(meshes.by_body.size(), communicator.is_root() ? 2U : 0U);
  if (communicator.is_root()) {
    EXPECT_EQ(meshes.by_body[0].mesh, meshes.by_body[1].mesh);
    input = meshes.by_body[0].mesh;
    EXPECT_FALSE(input.expired());
  }
  Diagnostics diagnostics;
  const Bodies bodies(problem, diagnostics, communicator, std::move(meshes));
  EXPECT_TRUE(bodies.complete());
  EXPECT_TRUE(input.expired());
}

TEST(Bodies, ARankGetsOnlyItsPartOfALargeMesh) {
  const Communicator communicator = Communicator::world();
  const auto problem = TextModel::read_text(tied_blocks, {"Body lower/Cells=100, 100"});
  Diagnostics diagnostics;
  CoarseBodies bodies = make_coarse_bodies(*problem, {}, diagnostics, communicator);
  EXPECT_EQ(bodies.meshes[0].cell_count(3), 20000);
  EXPECT_EQ(bodies.meshes[0].vertices.size(), 400U);
  EXPECT_TRUE(bodies.meshes[0].cells.empty());

  const RankCells own = hand_out_cells(bodies, {RankSpan::all(communicator), {communicator.size() - 1, 1}},
                                       false, communicator);
  const CoarseCells& part = own.parts[0].cells;
  EXPECT_LT(count(part.cells), 20000 / communicator.size() + 500);
  EXPECT_EQ(own.parts[1].cells.cells.size(), communicator.rank() + 1 == communicator.size() ? 20U : 0U);
  const CoarseMesh whole = make_shape(std::get<Shape>(problem->bodies[0].geometry));
  for (const int c : part.stored_cells.members(count(part.cells))) {
    EXPECT_EQ(part.cell(c), whole.cells[c]);
    EXPECT_EQ(norm(part.vertex(part.cell(c)[2]) - whole.vertices[whole.cells[c][2]]), 0);
  }
}

TEST(Bodies, OnlyRankZeroHasTheWholeMeshOfADeck) {
  const Communicator communicator = Communicator::world();
  constexpr int side = 60;
  const std::string file = fmt::format("bodies_test_deck_{}.inp", communicator.size());
  communicator.on_root([&] {
    std::ofstream deck(file);
    deck << "*NODE\n";
    for (int n = 0; n < (side + 1) * (side + 1); ++n)
      deck << fmt::format("{}, {}, {}\n", n + 1, n % (side + 1), n / (side + 1));
    deck << "*ELEMENT, TYPE=CPE3, ELSET=ALL\n";
    for (int c = 0; c < side * side; ++c) {
      const int n = c + c / side + 1;
      deck << fmt::format("{}, {}, {}, {}\n{}, {}, {}, {}\n", 2 * c + 1, n, n + 1, n + side + 2, 2 * c + 2, n,
                          n + side + 2, n + side + 1);
    }
    deck << "*MATERIAL, NAME=M\n*ELASTIC\n20, 0.3\n*SOLID SECTION, ELSET=ALL, MATERIAL=M\n"
            "*STEP\n*STATIC\n*BOUNDARY\n1, 1, 2\n61, 2, 2\n*CLOAD\n3721, 1, 1\n*END STEP\n";
  });
  const auto problem = read_case(file);
  constexpr int cells = 2 * side * side;
  EXPECT_EQ(problem->shared_mesh->mesh.cell_count(), cells);
  EXPECT_EQ(count(problem->shared_mesh->mesh.cells), communicator.is_root() ? cells : 0);

  Diagnostics diagnostics;
  Bodies bodies(*problem, diagnostics, communicator);
  bodies.distribute();
  const Mesh mesh = bodies.make_mesh();
  const InputMesh& input = *mesh.input_cells->mesh;
  EXPECT_LE(count(input.cells), communicator.is_root() ? cells : cells / communicator.size() + 5 * side);
  for (int node = 0; node < count(mesh.points); ++node)
    EXPECT_EQ(input.node_number(mesh.input_nodes[node]),
              std::lround(mesh.points[node].y * (side + 1) + mesh.points[node].x + 1));
}

}  // namespace
}  // namespace mortise
