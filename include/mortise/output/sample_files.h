#pragma once

// The CSV files with the values along ties, paths and contacts, and at the nodes of a deck.
// doc/reference/output.md describes their formats. No call here is collective.

#include <ostream>
#include <string>
#include <vector>

#include "mortise/analysis/postprocess/contact_traces.h"
#include "mortise/analysis/postprocess/node_results.h"
#include "mortise/analysis/postprocess/paths.h"
#include "mortise/analysis/postprocess/tie_traces.h"

namespace mortise {

/// Quotes a text for CSV. A spreadsheet would run a name such as =A1 as a formula, unless an apostrophe comes
/// first.
std::string csv_text(const std::string& text);

constexpr const char* ties_header =
    "tie,arc_length,x,y,ux,uy,lambda_x,lambda_y,normal_traction,shear_traction,slip,opening\n";
/// Writes the rows of one step, each of which begins with `start`.
void write_tie_rows(std::ostream& stream, const std::string& start, const std::vector<std::string>& names,
                    const std::vector<TieTrace>& traces);

std::string paths_header(const Problem& problem);
/// Returns the rows of the step of that name. `traces` is indexed by path.
std::string paths_rows(const Problem& problem, const std::string& step, const std::vector<PathTrace>& traces);

constexpr const char* contacts_header = "step,contact,arc_length,x,y,pressure,shear,opening,slip,state\n";
/// Returns the rows of the step of that name. `traces` is indexed by contact.
std::string contacts_rows(const Problem& problem, const std::string& step,
                          const std::vector<ContactTrace>& traces);

std::string nodes_header(const Problem& problem);
/// Writes the rows of the step of that name. Values that the analysis does not compute are left empty.
void write_node_rows(std::ostream& stream, const Problem& problem, const std::string& step,
                     const std::vector<NodeResult>& results);

}  // namespace mortise
