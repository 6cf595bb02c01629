#include "mortise/mesh/genealogy.h"

#include <map>

namespace mortise {

void Genealogy::add(const Ancestor& ancestor) {
  if (ancestor.split)
    split_.push_back(ancestor);
  else
    record(ancestor);
}

void Genealogy::record(const Ancestor& ancestor) {
  const Corners& corners = ancestor.corners;
  for (int k = 0; k < count(ancestor.born); ++k) {
    const int index = ancestor.born[k] - part_.first_owned;
    if (ancestor.born[k] < 0 || index < 0 || index >= count(part_.lineage)) continue;
    part_.lineage[index] = {ancestor.generation,
                            k == 4 ? corners : Corners{corners[k], corners[(k + 1) % ancestor.size], -1, -1}};
  }
}

void Genealogy::finish() {
  std::map<std::pair<int, std::uint64_t>, Ancestor*> mine;
  for (Ancestor& ancestor : split_) mine[{ancestor.coarse_cell, ancestor.path}] = &ancestor;
  for (const Ancestor& other : parallel::gather_all(split_)) {
    const auto found = mine.find({other.coarse_cell, other.path});
    for (int k = 0; k < 4 && found != mine.end(); ++k)
      found->second->corners[k] = std::max(found->second->corners[k], other.corners[k]);
  }
  for (const Ancestor& ancestor : split_) record(ancestor);
}

}  // namespace mortise
