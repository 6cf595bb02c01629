#pragma once

// The syntax of Abaqus and CalculiX input files: keyword lines, data lines and *INCLUDE.
#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace mortise {

struct DeckLine {
  const std::string* file = nullptr;
  int number = 0;
  std::vector<std::string> fields;  ///< without the empty ones at the end

  [[nodiscard]] std::string place() const { return *file + ":" + std::to_string(number); }
};

struct DeckKeyword {
  std::string name, place;                        ///< the name in upper case
  std::map<std::string, std::string> parameters;  ///< by upper-case name

  [[nodiscard]] bool has(const std::string& parameter) const { return parameters.count(parameter) > 0; }
  /// Refuses the file if it is missing.
  [[nodiscard]] const std::string& required(const std::string& parameter) const;
};

class DeckListener {
 public:
  virtual ~DeckListener() = default;
  virtual void keyword(const DeckKeyword& keyword) = 0;
  virtual void data(const DeckLine& line) = 0;
};

/// Returns the files that were read.
std::vector<std::string> read_deck(const std::filesystem::path& file, const std::string& place,
                                   DeckListener& listener);

}  // namespace mortise
