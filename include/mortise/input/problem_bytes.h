#pragma once

// Serializes the problem of a deck, to send it from rank 0 to the other ranks.
#include <string>

#include "mortise/model/problem.h"

namespace mortise {

/// `problem` must be as read_deck_problem() returns it. Of its mesh, the bytes have only what the other ranks
/// need before the bodies are distributed; see SharedMesh.
std::string deck_problem_to_bytes(Problem problem);
Problem deck_problem_from_bytes(const std::string& bytes);

}  // namespace mortise
