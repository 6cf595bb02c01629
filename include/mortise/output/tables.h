#pragma once

// The tables that the console and the report both show.
#include <string>
#include <vector>

#include "mortise/mortise.h"

namespace mortise {

struct Table {
  std::string title;
  std::vector<std::string> header;
  std::vector<std::vector<std::string>> rows;

  /// In aligned columns, with no more than `most_rows`.
  [[nodiscard]] std::string text(std::size_t most_rows) const;
};

/// Probes, reactions and tie forces; those with no rows are left out. `tie_names` gives the ties' numbers.
std::vector<Table> result_tables(const CycleResult& cycle, const std::vector<std::string>& tie_names);

/// The cycles side by side, and the extrapolation from the last three.
std::vector<Table> study_tables(const Results& results);

Table time_table(const Results& results);

std::string number_text(double value);

}  // namespace mortise
