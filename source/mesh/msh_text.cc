#include "mortise/mesh/msh_text.h"

#include <fmt/format.h>

#include "mortise/common/faults.h"
#include "mortise/common/text.h"
#include "mortise/common/text_file.h"

namespace mortise {
namespace {

const char* const export_again = "export the mesh again";

std::string respell_numbers(const std::string& line, const std::string& file, int number) {
  std::string result;
  for (const std::string& word : split(line, ' ')) {
    if (!parse_number(word))
      refuse(fmt::format("{}:{}", file, number),
             fmt::format("{} is not a finite number; write decimals with a point, and spaces between numbers",
                         in_quotes(word)));
    const bool plain = word.find_first_not_of("0123456789.e+-") == std::string::npos;
    result.append(result.empty() ? "" : " ")
        .append(plain ? word : fmt::format("{:.17g}", *parse_number(word)));
  }
  return result;
}

/// Keeps the sections that hold the mesh. The others are comments or results.
std::string clean_text(const std::string& text, const std::string& file) {
  const std::vector<std::string> kept{"MeshFormat", "PhysicalNames",   "Entities", "PartitionedEntities",
                                      "Nodes",      "ParametricNodes", "Elements"};
  std::string result;
  std::string section;
  int kept_index = -1;
  LineReader lines(text);
  for (std::string_view raw; lines.next(raw);) {
    const std::string line = squeeze(raw);
    if (line.empty()) continue;
    if (section.empty()) {
      if (line[0] != '$') continue;
      section = line.substr(1);
      kept_index = find_name(kept, section);
      if (kept_index >= 0) result += "$" + kept[kept_index] + "\n";
    } else if (line[0] == '$' && lower(line) == "$end" + lower(section)) {
      if (kept_index >= 0) result += "$End" + kept[kept_index] + "\n";
      section.clear();
    } else if (kept_index >= 0) {
      if (line[0] == '$')
        refuse(fmt::format("{}:{}", file, lines.number()),
               fmt::format("{} is not closed; {}", in_quotes("$" + section), export_again));
      if (raw.data() + raw.size() == text.data() + text.size()) break;
      result +=
          (kept[kept_index] == "PhysicalNames" ? line : respell_numbers(line, file, lines.number())) + "\n";
    }
  }
  if (!section.empty() && kept_index >= 0)
    refuse(fmt::format("{}:{}", file, lines.number()),
           fmt::format("the file ends within {}, so it was cut off; {}", in_quotes("$" + section),
                       export_again));
  return result;
}

/// The words of the line after $MeshFormat: version, 1 if binary, size of a number.
std::vector<std::string> format_line(const std::string& bytes) {
  LineReader lines(bytes);
  std::string_view line;
  if (!lines.next(line) || trim(line) != "$MeshFormat" || !lines.next(line)) return {};
  return split(squeeze(line), ' ');
}

}  // namespace

CleanMsh clean_msh(std::string bytes, const std::string& file) {
  auto format = format_line(bytes);
  if (format.size() != 3 || format[1] != "1") {
    bytes = clean_text(decode_text(std::move(bytes), file), file);
    format = format_line(bytes);
  }
  if (format.size() != 3)
    refuse(file,
           "this is not a Gmsh mesh, for it does not start with $MeshFormat; a Gmsh script is run only if "
           "its name ends in .geo");
  const double version = parse_number(format[0]).value_or(0);
  if (version < 2 || version >= 5)
    refuse(file,
           fmt::format("the format version {} is not supported; save as 2.2 or 4.1", in_quotes(format[0])));
  if (bytes.find("$EndElements") == std::string::npos)
    refuse(file, fmt::format("the file ends before its elements do; {}", export_again));
  return {std::move(bytes), version < 3};
}

}  // namespace mortise
