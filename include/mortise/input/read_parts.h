#pragma once

#include <string>
#include <vector>

#include "mortise/input/section_reader.h"

namespace mortise {

Material read_material(SectionReader& section, Formulation formulation);

Body read_body(SectionReader& section, const std::vector<std::string>& materials, int model_degree);

}  // namespace mortise
