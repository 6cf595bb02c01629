// libFuzzer's entry to the parsers. Any input must end in a result or an InputError.
#include <cstdint>
#include <cstdlib>
#include <fstream>

#include "mortise/input/abaqus/deck/deck.h"
#include "mortise/input/abaqus/mesh_reader.h"
#include "mortise/input/gmsh/msh_file.h"
#include "mortise/input/prm/read_case.h"
#include "mortise/input/unv/unv_file.h"
#include "mortise/mesh/region.h"

namespace {

void read_whole_deck(const std::string& file) {
  const mortise::Problem problem = mortise::read_deck_problem({file, file, {}, {}, true});
  for (int b = 0; b < static_cast<int>(problem.bodies.size()); ++b) {
    const mortise::Vec2 point = mortise::extract_shared_region(*problem.shared_mesh, b).mesh.vertices[0];
    for (const mortise::LoadStep& step : problem.steps) {
      step.body_loads[b].force(point);
      step.body_loads[b].temperature(point);
    }
  }
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer fixes the name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const char* chosen = std::getenv("FUZZ_FORMAT");
  const std::string format = chosen == nullptr ? "prm" : chosen;
  const std::string bytes(data, data + size);
  const std::string file = "input." + format;
  std::ofstream(file, std::ios::binary) << bytes;
  mortise::Diagnostics diagnostics;
  diagnostics.attempt([&] {
    if (format == "prm") {
      const mortise::CaseFile opened = mortise::open_case(file, {}, diagnostics);
      read_case(opened, opened.deck ? read_deck_problem(*opened.deck) : mortise::Problem(), diagnostics);
    }
    if (format == "deck") read_whole_deck(file);
    if (format == "msh") mortise::extract_region(mortise::read_msh(bytes, file), {}, "body");
    if (format == "unv") mortise::extract_region(mortise::read_unv(bytes, file), {}, "body");
    if (format == "inp") mortise::extract_region(mortise::read_abaqus_file(file, file), {}, "body");
  });
  return 0;
}
