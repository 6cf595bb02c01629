#pragma once

// Reads mesh files of all supported formats, which are told apart by their extensions.
#include <filesystem>
#include <string>

#include "mortise/model/input_meshes.h"
#include "mortise/model/problem.h"

namespace mortise {

class Communicator;

/// Collective: reads the mesh file of each usable body that has one. Rank 0 reads each file once, and alone
/// gets the meshes. An input error is not thrown, but stored in the result.
InputMeshes read_mesh_files(const Problem& problem, const Communicator& communicator);

/// The size of the largest mesh file that is read.
constexpr std::size_t most_mesh_bytes = std::size_t{4} << 30U;

}  // namespace mortise
