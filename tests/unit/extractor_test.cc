#include <gtest/gtest.h>

#include "mortise/mesh/dealii/body_triangulation.h"
#include "mortise/mesh/shapes.h"
#include "mortise/mesh/tree_position.h"

namespace mortise {
namespace {

double twice_area(const TreePosition& position) {
  double sum = 0;
  for (int k = 0; k < position.corner_count; ++k)
    sum += cross(position.corners[k], position.corners[(k + 1) % position.corner_count]);
  return sum;
}

TEST(TreePosition, ChildrenAreQuartersAndShareTheMarkedEdgeInHalves) {
  for (const int corners : {3, 4}) {
    TreePosition parent = TreePosition::root(corners);
    parent.marked_edges[1] = 7;
    for (int k = 0; k < 4; ++k) {
      const TreePosition child = parent.child(k);
      EXPECT_EQ(4 * twice_area(child), twice_area(parent));
      EXPECT_EQ(child.path, 4U + k);
      for (int j = 0; j < corners; ++j) EXPECT_EQ(child.marked_edges[j] == 7, j == 1 && (k == 1 || k == 2));
    }
  }
}

/// Checks the mesh of a 3 by 2 block of two coarse cells, refined three times. Some ranks start without a
/// cell.
void expect_whole_mesh(bool triangles, int degree) {
  CoarseMesh coarse = make_shape({BlockOutline{{{{0, 0}, {3, 0}, {3, 2}, {0, 2}}}}, {2, 1}, triangles});
  const Communicator communicator = Communicator::world();
  BodyTriangulation triangulation(coarse, {coarse.split_off_cells()}, false, RankSpan::all(communicator),
                                  communicator);
  triangulation.refine_uniformly(3);
  std::vector<BodyPart> parts;
  parts.push_back(triangulation.extract(0, degree, {first_integers(count(coarse.edges)), {0}}));
  const Mesh mesh = merge(std::move(parts), communicator);

  EXPECT_EQ(mesh.total_cells, triangles ? 256 : 128);
  EXPECT_EQ(mesh.nodes.ranges().total(), (16 * degree + 1) * (8 * degree + 1));
  double outline = 0;
  for (const BoundaryEdge& edge : mesh.boundary_mesh.edges)
    outline += cross(mesh.boundary_mesh.points[edge.nodes[0]], mesh.boundary_mesh.points[edge.nodes[1]]) / 2;
  EXPECT_EQ(outline, 6);
  ASSERT_FALSE(mesh.boundary_mesh.vertices.empty());
  EXPECT_EQ(norm(mesh.boundary_mesh.points[mesh.boundary_mesh.vertices[0].node]), 0);

  const std::vector<Vec2> points = communicator.gather_all(
      std::vector<Vec2>(mesh.points.begin(), mesh.points.begin() + mesh.nodes.owned()));
  std::vector<int> by_generation(5);
  for (int node = 0; node < mesh.nodes.owned(); ++node) {
    const NodeParents& node_parents = mesh.node_parents[node];
    ++by_generation.at(node_parents.generation);
    Vec2 mean;
    for (int k = 0; k < node_parents.parent_count(); ++k)
      mean += node_parents.share() * points.at(node_parents.parents[k]);
    EXPECT_LT(node_parents.generation == 0 ? 0 : norm(mean - mesh.points[node]), 1e-14);
  }
  communicator.reduce_each<int>(by_generation, MPI_SUM);
  EXPECT_EQ(by_generation, (degree == 1 ? std::vector{6, 108, 30, 9, 0} : std::vector{6, 408, 108, 30, 9}));
}

TEST(Extractor, GivesEveryNodeItsPositionAndItsParents) {
  for (const bool triangles : {false, true})
    for (const int degree : {1, 2}) expect_whole_mesh(triangles, degree);
}

}  // namespace
}  // namespace mortise
