#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "mortise/common/faults.h"
#include "mortise/input/case.h"

namespace mortise {

/// Reads a parameter file as far as it makes sense. Ties, supports, loads and probes with faults are left
/// out, so that the rest can still be checked against the meshes.
Case read_case(const std::filesystem::path& file, const std::vector<std::string>& overrides, Faults& faults);

}  // namespace mortise
