#pragma once

// Turns a parameter file, and the deck that it may name, into a Problem.
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "mortise/base/diagnostics.h"
#include "mortise/input/prm/parameter_file.h"
#include "mortise/model/problem.h"

namespace mortise {

/// The deck that a parameter file names, and the settings that affect how it is read.
struct DeckRequest {
  std::filesystem::path file;
  std::string location;
  std::optional<int> degree;
  std::optional<CellForm> form;
  bool names_boundaries = false;  ///< whether the file names any boundary, and so needs the deck's sets
};

/// A parameter file that has been parsed as far as is possible without its deck.
struct CaseFile {
  std::filesystem::path path;
  ParameterFile parameters;
  Constants constants;
  std::optional<DeckRequest> deck;
};

/// Parses a parameter file, and records its errors in `diagnostics`. Not collective.
CaseFile open_case(const std::filesystem::path& file, const std::vector<std::string>& overrides,
                   Diagnostics& diagnostics);

/// Adds the file's sections to the problem of its deck, or to an empty one if it has none, and records their
/// errors in `diagnostics`. Ties, supports, loads and probes with errors are left out, so that the rest can
/// still be checked against the meshes. Mesh files are only named here, and not read. Not collective.
Problem read_case(const CaseFile& file, Problem deck, Diagnostics& diagnostics);

}  // namespace mortise
