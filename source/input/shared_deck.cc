#include "mortise/input/shared_deck.h"

#include "mortise/input/abaqus/deck/deck.h"
#include "mortise/input/problem_bytes.h"

namespace mortise {

Problem read_shared_deck(const std::optional<DeckRequest>& request, const Communicator& communicator) {
  Problem problem;
  std::string bytes;
  communicator.on_root([&] {
    if (!request) return;
    problem = read_deck_problem(*request);
    if (communicator.size() > 1) bytes = deck_problem_to_bytes(problem);
  });
  communicator.broadcast(bytes);
  if (!communicator.is_root() && !bytes.empty()) problem = deck_problem_from_bytes(bytes);
  return problem;
}

}  // namespace mortise
