#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include "circuit/netlist/arithmetic.hpp"

namespace reedbar::circuit {
namespace {

constexpr std::pair<std::string_view, Operation> plain_functions[] = {
    {"abs", Operation::abs}, {"asin", Operation::asin}, {"atan", Operation::atan},   {"arctan", Operation::atan},
    {"cos", Operation::cos}, {"exp", Operation::exp},   {"floor", Operation::floor}, {"ln", Operation::log},
    {"log", Operation::log}, {"sin", Operation::sin},   {"sqrt", Operation::sqrt},   {"tanh", Operation::tanh}};

Expression sign_of(const Expression& x) { return is_less(0.0, x) - is_less(x, 0.0); }

Expression nearest_even_at_halves(const Expression& x) {
  const Expression up = function_of(Operation::floor, x + 0.5);
  return choice_of(up - x - 0.5, up, 2.0 * function_of(Operation::floor, up / 2.0));
}

std::optional<Expression> function_of_one(std::string_view name, const Expression& x) {
  for (const auto& [known, operation] : plain_functions) {
    if (name == known) return function_of(operation, x);
  }
  if (name == "log10") return function_of(Operation::log, x) / std::numbers::ln10;
  if (name == "limexp") {  // Qucs's exponential, which goes on as a straight line.
    constexpr double last_exponent = 80;
    return function_of(Operation::exp, minimum(x, last_exponent)) * (1.0 + maximum(x - last_exponent, 0.0));
  }
  if (name == "uramp") return maximum(x, 0.0);
  if (name == "u" || name == "stp" || name == "step") return is_less(0.0, x);
  if (name == "u2") return clamped(x, 0.0, 1.0);
  if (name == "sgn" || name == "sign") return sign_of(x);
  if (name == "sqr") return power(x, 2.0);
  if (name == "tan") return function_of(Operation::sin, x) / function_of(Operation::cos, x);
  if (name == "acos") return std::numbers::pi / 2 - function_of(Operation::asin, x);
  if (name == "sinh") return 0.5 * (function_of(Operation::exp, x) - function_of(Operation::exp, -x));
  if (name == "cosh") return 0.5 * (function_of(Operation::exp, x) + function_of(Operation::exp, -x));
  if (name == "asinh") return function_of(Operation::log, x + function_of(Operation::sqrt, x * x + 1.0));
  if (name == "acosh") return function_of(Operation::log, x + function_of(Operation::sqrt, x * x - 1.0));
  if (name == "atanh") return 0.5 * function_of(Operation::log, (1.0 + x) / (1.0 - x));
  if (name == "ceil") return -function_of(Operation::floor, -x);
  if (name == "round") return function_of(Operation::floor, x + 0.5);
  if (name == "nint") return nearest_even_at_halves(x);
  if (name == "int") return whole_part(x);
  return std::nullopt;
}

std::optional<Expression> function_of_two(std::string_view name, const Expression& x, const Expression& y,
                                          const PowerRules& rules) {
  if (name == "min") return minimum(x, y);
  if (name == "max") return maximum(x, y);
  if (name == "pow") return raised(x, y, rules);
  if (name == "pwr" && !rules.pwr_keeps_sign) return power(x, y);
  if (name == "pwr" || name == "pwrs") return choice_of(is_less(x, 0.0), -1.0, 1.0) * power(x, y);
  if (name == "hypot") return function_of(Operation::sqrt, x * x + y * y);
  return std::nullopt;
}

/// A tolerance for Monte Carlo runs. The part gets its nominal value, so that a deck always sounds the same.
std::optional<Expression> nominal_value(std::string_view name, std::span<const Expression> arguments) {
  const std::size_t count = arguments.size();
  if (count == 1 && (name == "gauss" || name == "flat")) return 0.0;
  if (count == 2 && (name == "mc" || name == "unif" || name == "aunif")) return arguments[0];
  if (count == 3 && (name == "gauss" || name == "agauss")) return arguments[0];
  return std::nullopt;
}

/// Beyond its ends a table stays level, but ngspice's pwl() goes on along its first and last lines.
std::optional<Expression> table_function(std::span<const Expression> arguments, bool goes_on) {
  std::vector<std::pair<double, double>> points;
  for (std::size_t i = 1; i + 1 < arguments.size(); i += 2) {
    const auto x = arguments[i].constant(), y = arguments[i + 1].constant();
    if (!x || !y || (!points.empty() && *x < points.back().first)) return std::nullopt;
    points.emplace_back(*x, *y);
  }
  const Expression& x = arguments[0];
  Expression y = interpolated(x, points);
  if (!goes_on || points.size() < 2) return y;
  const auto slope_after = [&](std::size_t i) {
    const double run = points[i + 1].first - points[i].first;
    return run > 0 ? (points[i + 1].second - points[i].second) / run : 0;
  };
  return y + slope_after(0) * minimum(x - points.front().first, 0.0) +
         slope_after(points.size() - 2) * maximum(x - points.back().first, 0.0);
}

}  // namespace

Expression whole_part(const Expression& x) {
  return sign_of(x) * function_of(Operation::floor, function_of(Operation::abs, x));
}

Expression raised(const Expression& base, const Expression& exponent, const PowerRules& rules) {
  const double times = exponent.constant().value_or(0);
  if (rules.roots_are_zero && times > 0 && times != std::floor(times)) return power(maximum(base, 0.0), exponent);
  const bool keeps_sign = std::abs(std::fmod(times, 2)) == 1 && (rules.odd_powers_keep_sign || base.constant());
  if (!keeps_sign) return power(base, exponent);
  return times == 1 ? base : base * power(base, times - 1);
}

std::optional<Expression> built_in_function(std::string_view name, std::span<const Expression> arguments,
                                            const PowerRules& rules) {
  if (auto nominal = nominal_value(name, arguments)) return nominal;
  if (arguments.size() == 1) return function_of_one(name, arguments[0]);
  if (arguments.size() == 2) return function_of_two(name, arguments[0], arguments[1], rules);
  if (arguments.size() % 2 == 0) return std::nullopt;
  if (name == "table" || name == "tbl" || name == "pwl") return table_function(arguments, name == "pwl");
  if (arguments.size() > 3) return std::nullopt;
  const Expression &x = arguments[0], &a = arguments[1], &b = arguments[2];
  if (name == "if") return choice_of(is_less(0.5, x), a, b);  // LTspice's logic level.
  if (name == "ternary_fcn") return choice_of(x, a, b);
  if (name == "limit") return clamped(x, minimum(a, b), maximum(a, b));
  return std::nullopt;
}

}  // namespace reedbar::circuit
