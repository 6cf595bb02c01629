#include "mortise/model/formula.h"

#include <cctype>
#include <utility>

#include <fmt/format.h>
#include <muParser.h>

#include "mortise/base/diagnostics.h"
#include "mortise/base/text.h"

namespace mortise {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_name_character(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_'; }

double choose(double condition, double yes, double no) { return condition != 0 ? yes : no; }
double power(double base, double exponent) { return std::pow(base, exponent); }
double round_down(double value) { return std::floor(value); }
double round_up(double value) { return std::ceil(value); }

void define_functions(mu::Parser& parser) {
  parser.DefineFun("if", choose);
  parser.DefineFun("pow", power);
  parser.DefineFun("floor", round_down);
  parser.DefineFun("ceil", round_up);
}

const std::vector<std::string>& built_in_names() {
  static const std::vector<std::string> names = [] {
    mu::Parser parser;
    define_functions(parser);
    std::vector<std::string> result{"x", "y", "pi", "and", "or", "_pi", "_e"};
    for (const auto& function : parser.GetFunDef()) result.push_back(function.first);
    return result;
  }();
  return names;
}

/// Returns the index after the number that starts at `i`. Its exponent may be written with e, or Fortran's d.
std::size_t end_of_number(const std::string& text, std::size_t i) {
  while (i < text.size() && (is_digit(text[i]) || text[i] == '.')) ++i;
  if (i == text.size() || std::string_view("eEdD").find(text[i]) == std::string_view::npos) return i;
  std::size_t exponent = i + 1;
  if (text[exponent] == '+' || text[exponent] == '-') ++exponent;
  if (!is_digit(text[exponent])) return i;
  while (is_digit(text[exponent])) ++exponent;
  return exponent;
}

/// Returns muParser's spelling of a name that is typed in any letter case, or refuses an unknown name.
std::string resolve_name(const std::string& word, const Constants& constants, const std::string& location) {
  if (constants.count(word) > 0) return word;
  std::vector<std::string> names = built_in_names();
  for (const auto& constant : constants) names.push_back(constant.first);
  const int found = find_name(names, word);
  if (lower(word) == "nan" || starts_with(lower(word), "inf"))
    refuse(location, fmt::format("{} is not finite; give a finite number", in_quotes(word)));
  if (found < 0) {
    const std::string nearest = nearest_name(names, word);
    refuse(
        location,
        fmt::format("the name {} is unknown; {} constants in Model/Constants, and leave units out",
                    in_quotes(word), nearest.empty() ? "define" : "did you mean '" + nearest + "'? Define"));
  }
  if (names[found] == "and") return "&&";
  return names[found] == "or" ? "||" : names[found];
}

/// Rewrites an expression as the user typed it into muParser's syntax.
std::string normalise(const std::string& typed, const Constants& constants, const std::string& location) {
  std::string text = squeeze(with_plain_minus(typed));
  for (const auto& [sign, plain] :
       {std::pair("**", "^"), {"\u00D7", "*"}, {"\u2264", "<="}, {"\u2265", ">="}, {"\u2260", "!="}})
    text = replace_all(text, sign, plain);
  std::string result;
  for (std::size_t i = 0, end = 0; i < text.size(); i = end) {
    end = i + 1;
    if (is_digit(text[i]) || text[i] == '.') {
      end = end_of_number(text, i);
      result += replace_all(lower(text.substr(i, end - i)), "d", "e");
    } else if (is_name_character(text[i])) {
      while (is_name_character(text[end])) ++end;
      result += resolve_name(text.substr(i, end - i), constants, location);
      if (text.compare(end, 2, " (") == 0) ++end;
    } else if (std::string_view("<>!=").find(text[i]) != std::string_view::npos && text[end] == '=') {
      result += text.substr(i, ++end - i);
    } else if (text[i] == '=') {
      refuse(location, fmt::format("{} holds a single '='; compare with '==', or better with '<' and '>'",
                                   in_quotes(typed)));
    } else {
      result += text[i];
    }
  }
  return result;
}

/// Rewrites the chained comparisons within one level of parentheses, token by token. A chain ends at any
/// operator that binds less tightly than a comparison.
class Chain {
 public:
  void add_operand(const std::string& text) { operand_ += text; }

  void add_comparison(const std::string& sign) {
    // The operand between two comparison signs ends one comparison and starts the next.
    if (!links_.empty()) links_ += operand_ + "&&";
    links_ += std::exchange(operand_, "") + sign;
  }

  /// Ends the current chain at `sign`, and returns the whole rewritten text so far.
  const std::string& end(const std::string& sign) {
    return done_ += std::exchange(links_, "") + std::exchange(operand_, "") + sign;
  }

 private:
  std::string done_, links_, operand_;
};

/// Turns a < b < c into a < b && b < c, where muParser would compare c with the truth of a < b.
std::string expand_comparison_chains(const std::string& text, const std::string& location) {
  constexpr std::size_t longest = 100000;
  std::vector<Chain> levels(1);  // by depth of parentheses
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '(') {
      levels.emplace_back();
    } else if (c == ')' && levels.size() > 1) {
      const std::string inner = "(" + levels.back().end(")");
      if (inner.size() > longest)
        refuse(location, "chains of comparisons nest too deep; join them with 'and'");
      levels.pop_back();
      levels.back().add_operand(inner);
    } else if (std::string_view("<>!=").find(c) != std::string_view::npos) {
      const std::string sign = text.substr(i, text[i + 1] == '=' ? 2 : 1);
      levels.back().add_comparison(sign);
      i += sign.size() - 1;
    } else if (std::string_view(",?:&|").find(c) != std::string_view::npos) {
      levels.back().end({c});
    } else {
      levels.back().add_operand({c});
    }
  }
  // muParser explains a missing parenthesis.
  return levels.size() > 1 ? text : levels[0].end("");
}

}  // namespace

struct Formula::Parser {
  mu::Parser expression;
  Vec2 point;
  std::function<double(Vec2)> field;  // if set, it replaces the expression
};

Formula::Formula(std::function<double(Vec2)> field, std::string location)
    : parser_(std::make_shared<Parser>()), location_(std::move(location)) {
  parser_->field = std::move(field);
}

Formula::Formula(const std::string& text, const Constants& constants, std::string location)
    : location_(std::move(location)) {
  if (const auto number = parse_number(text)) {
    constant_ = *number;
    return;
  }
  constexpr std::size_t longest = 4000;
  if (text.size() > longest)
    refuse(location_,
           fmt::format("the formula is longer than {} characters; shorten it with constants", longest));
  if (split(text, ',').size() > 1)
    refuse(location_, fmt::format("{} holds a comma where one value is expected; write decimals with a point",
                                  in_quotes(text)));
  auto parser = std::make_shared<Parser>();
  try {
    define_functions(parser->expression);
    parser->expression.DefineConst("pi", pi);
    for (const auto& [name, value] : constants) parser->expression.DefineConst(name, value);
    parser->expression.DefineVar("x", &parser->point.x);
    parser->expression.DefineVar("y", &parser->point.y);
    parser->expression.SetExpr(expand_comparison_chains(normalise(text, constants, location_), location_));
    if (!parser->expression.GetUsedVar().empty()) parser_ = parser;
    constant_ = parser->expression.Eval();
  } catch (const mu::ParserError& error) {
    refuse(location_, fmt::format("cannot read {} ({}); write a number or a formula such as 2*x + 1",
                                  in_quotes(text), in_quotes(error.GetMsg())));
  }
  if (is_constant() && !std::isfinite(constant_))
    refuse(location_, fmt::format("{} is not finite; give a finite number", in_quotes(text)));
}

const std::function<double(Vec2)>* Formula::function() const {
  return parser_ && parser_->field ? &parser_->field : nullptr;
}

double Formula::evaluate(Vec2 point) const {
  parser_->point = point;
  const double value = parser_->field ? parser_->field(point) : parser_->expression.Eval();
  if (!std::isfinite(value))
    refuse(location_, fmt::format("the formula is not finite at {}; make it a number wherever it applies",
                                  to_text(point)));
  return value;
}

std::vector<std::string> Formula::constants_in(const std::string& text, const Constants& constants) {
  std::vector<std::string> names = built_in_names();
  for (const auto& constant : constants) names.push_back(constant.first);
  std::vector<std::string> used;
  for (std::size_t i = 0, end = 0; i < text.size(); i = end) {
    end = is_digit(text[i]) ? end_of_number(text, i) : i + 1;
    if (is_digit(text[i]) || !is_name_character(text[i])) continue;
    while (is_name_character(text[end])) ++end;
    const int found = find_name(names, text.substr(i, end - i));
    if (found >= 0 && constants.count(names[found]) > 0) used.push_back(names[found]);
  }
  return used;
}

Formula add_scaled(const Formula& a, double factor, const Formula& b) {
  if (!b.given()) return a;
  const std::string& location = a.given() ? a.location() : b.location();
  if (a.is_constant() && b.is_constant()) return {a({}) + factor * b({}), location};
  return {[a, factor, b](Vec2 point) { return a(point) + factor * b(point); }, location};
}

bool Formula::is_free_name(const std::string& name) {
  constexpr std::size_t longest = 64;
  const auto& taken = built_in_names();
  return !name.empty() && name.size() <= longest && !is_digit(name[0]) &&
         std::all_of(name.begin(), name.end(), is_name_character) &&
         std::find(taken.begin(), taken.end(), name) == taken.end();
}

}  // namespace mortise
