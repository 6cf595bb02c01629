#pragma once

// Scalar and vector functions of the position, for loads, prescribed values and selections.
#include <functional>
#include <map>
#include <memory>
#include <string>

#include "mortise/base/geometry.h"

namespace mortise {

using Constants = std::map<std::string, double>;

/// A function of x and y: a constant, a muParser expression or a C++ function. A default-constructed formula
/// is "not given", and is zero everywhere. Copies share one parser, so evaluation is not thread-safe.
class Formula {
 public:
  Formula() = default;
  Formula(double constant, std::string location) : constant_(constant), location_(std::move(location)) {}
  /// Parses an expression, or throws InputError. `location` starts each error message, and names the file,
  /// line, section and key.
  Formula(const std::string& text, const Constants& constants, std::string location);
  Formula(std::function<double(Vec2)> field, std::string location);

  /// Throws InputError where the value is not finite.
  double operator()(Vec2 point) const { return parser_ ? evaluate(point) : constant_; }
  [[nodiscard]] bool given() const { return !location_.empty(); }
  [[nodiscard]] bool is_constant() const { return !parser_; }
  [[nodiscard]] bool is_zero() const { return is_constant() && constant_ == 0; }
  [[nodiscard]] const std::string& location() const { return location_; }
  /// Returns the C++ function of a formula that was made from one, and else null.
  [[nodiscard]] const std::function<double(Vec2)>* function() const;

  /// Returns whether `name` is a valid name for a constant, and is not that of a built-in function or
  /// variable.
  static bool is_free_name(const std::string& name);
  /// Returns the names of those `constants` that the expression `text` uses.
  static std::vector<std::string> constants_in(const std::string& text, const Constants& constants);

 private:
  struct Parser;
  [[nodiscard]] double evaluate(Vec2 point) const;

  std::shared_ptr<Parser> parser_;
  double constant_ = 0;
  std::string location_;
};

/// Returns a + factor * b, which is given if either of the two is.
Formula add_scaled(const Formula& a, double factor, const Formula& b);

struct VectorFormula {
  std::array<Formula, 2> components;

  Vec2 operator()(Vec2 point) const { return {components[0](point), components[1](point)}; }
  [[nodiscard]] bool given() const { return components[0].given() || components[1].given(); }
  [[nodiscard]] bool is_constant() const {
    return components[0].is_constant() && components[1].is_constant();
  }
};

}  // namespace mortise
