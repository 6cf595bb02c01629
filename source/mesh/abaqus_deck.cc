#include "mortise/mesh/abaqus_deck.h"

#include <fmt/format.h>

#include "mortise/common/faults.h"
#include "mortise/common/text.h"
#include "mortise/common/text_file.h"
#include "mortise/mesh/mesh_file.h"

namespace mortise {
namespace {

std::string upper(std::string text) {
  for (char& c : text)
    if (c >= 'a' && c <= 'z') c = static_cast<char>(c - 'a' + 'A');
  return text;
}

std::vector<std::string> split_fields(std::string_view line) {
  std::vector<std::string> fields;
  bool quoted = false;
  std::size_t begin = 0;
  for (std::size_t i = 0; i <= line.size(); ++i) {
    if (i < line.size() && line[i] == '"') quoted = !quoted;
    if (i < line.size() && (quoted || line[i] != ',')) continue;
    fields.push_back(unquote(trim(line.substr(begin, i - begin))));
    begin = i + 1;
  }
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return fields;
}

/// A keyword line that ends in a comma goes on in the next, unless that is plainly data.
std::string join_continued(std::string line, LineReader& lines) {
  while (line.back() == ',') {
    LineReader ahead = lines;
    std::string_view raw;
    if (!ahead.next(raw)) break;
    const std::string next = trim(raw);
    if (next.empty() || starts_with(next, "**")) {
      lines = ahead;
      continue;
    }
    const std::string word = upper(trim(next.substr(0, next.find(','))));
    const bool parameter =
        next.find('=') != std::string::npos || word == "GENERATE" || word == "INTERNAL" || word == "UNSORTED";
    if (!parameter || next[0] == '*') break;
    lines = ahead;
    line += next;
  }
  return line;
}

DeckKeyword parse_keyword(const std::string& line, const std::string& place) {
  const std::vector<std::string> fields = split_fields(line);
  DeckKeyword keyword{upper(squeeze(fields[0].substr(1))), place, {}};
  for (std::size_t i = 1; i < fields.size(); ++i) {
    const std::size_t equals = fields[i].find('=');
    keyword.parameters[upper(trim(fields[i].substr(0, equals)))] =
        equals == std::string::npos ? "" : unquote(trim(fields[i].substr(equals + 1)));
  }
  return keyword;
}

void read_lines(const std::filesystem::path& file, const std::string& place, IncludeTracker& includes,
                DeckListener& listener) {
  const std::string text = includes.enter(file, place);
  const std::string name = file.string();
  LineReader lines(text);
  for (std::string_view raw; lines.next(raw);) {
    const std::string line = trim(raw);
    if (line.empty() || starts_with(line, "**")) continue;
    if (line[0] != '*') {
      const DeckLine data{&name, lines.number(), split_fields(line)};
      if (!data.fields.empty()) listener.data(data);
      continue;
    }
    const std::string here = fmt::format("{}:{}", name, lines.number());
    const DeckKeyword keyword = parse_keyword(join_continued(line, lines), here);
    if (keyword.name != "INCLUDE") listener.keyword(keyword);
    if (keyword.name == "INCLUDE" ||
        ((keyword.name == "NODE" || keyword.name == "ELEMENT") && keyword.has("INPUT")))
      read_lines(typed_path(keyword.required("INPUT"), file.parent_path()), here, includes, listener);
  }
  includes.leave();
}

}  // namespace

const std::string& DeckKeyword::required(const std::string& parameter) const {
  if (!has(parameter) || parameters.at(parameter).empty())
    refuse(place, fmt::format("*{} has no {}=; add it", name, parameter));
  return parameters.at(parameter);
}

std::vector<std::string> read_deck(const std::filesystem::path& file, const std::string& place,
                                   DeckListener& listener) {
  IncludeTracker includes(most_mesh_bytes);
  read_lines(file, place, includes, listener);
  return {includes.files().begin(), includes.files().end()};
}

}  // namespace mortise
