#pragma once

#include <optional>

#include "mortise/base/mpi/communicator.h"
#include "mortise/input/prm/read_case.h"

namespace mortise {

/// Collective: returns the problem of the deck that rank 0 asks for, or an empty problem if it asks for none.
/// Rank 0 alone reads the deck. It sends the problem to the other ranks with only a part of its mesh; see
/// SharedMesh. All errors of the deck are thrown on all ranks, as one InputError.
Problem read_shared_deck(const std::optional<DeckRequest>& request, const Communicator& communicator);

}  // namespace mortise
