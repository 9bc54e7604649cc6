#pragma once

#include <algorithm>
#include <cmath>

#include "circuit/formula/expression.hpp"

// Each operation's value and exact derivatives. Newton's method tries voltages that the circuit never reaches, so every
// one is finite outside its domain too. Any thread may call these.
namespace reedbar::circuit {

struct Outcome {
  double value;
  double per_a = 0;
  double per_b = 0;
};

inline constexpr double tiny_operand = 1e-32;

inline Outcome power_outcome(double a, double b) noexcept {
  const double base = std::abs(a);
  if (b == 2) return {a * a, 2 * a, 0};
  if (base < tiny_operand) return {b > 0 ? 0 : std::pow(tiny_operand, b)};
  const double value = std::pow(base, b);
  return {value, b * value / a};
}

/// The exponential goes on as a straight line past 10⁹⁹.
inline constexpr double top_exponent = 228;

inline Outcome exp_outcome(double a) noexcept {
  const double value = std::exp(std::min(a, top_exponent));
  return {value * (1 + std::max(a - top_exponent, 0.0)), value};
}

inline Outcome softplus_outcome(double a) noexcept {
  const double tail = std::exp(-std::abs(a));
  return {std::max(a, 0.0) + (tail < 1e-8 ? tail : std::log(1 + tail)), (a > 0 ? 1 : tail) / (1 + tail)};
}

/// By way of the exponential, which takes a third of the time of the library's own.
inline Outcome tanh_outcome(double a) noexcept {
  const double tail = std::exp(-2 * std::abs(a));
  const double value = std::abs(a) < 1e-5 ? a : std::copysign((1 - tail) / (1 + tail), a);
  return {value, 1 - value * value};
}

/// For all but `select`. A power's derivative by its exponent is left to the caller, who seldom needs it.
[[gnu::always_inline]] inline Outcome outcome_of(Operation operation, double a, double b) noexcept {
  switch (operation) {
    case Operation::add: return {a + b, 1, 1};
    case Operation::subtract: return {a - b, 1, -1};
    case Operation::multiply: return {a * b, b, a};
    case Operation::divide: {
      const double divisor = b == 0 ? tiny_operand : b, quotient = a / divisor;
      return {quotient, 1 / divisor, -quotient / divisor};
    }
    case Operation::power: return power_outcome(a, b);
    case Operation::minimum: return a <= b ? Outcome{a, 1, 0} : Outcome{b, 0, 1};
    case Operation::maximum: return a >= b ? Outcome{a, 1, 0} : Outcome{b, 0, 1};
    case Operation::less: return {a < b ? 1.0 : 0.0};
    case Operation::exp: return exp_outcome(a);
    case Operation::log: return a > tiny_operand ? Outcome{std::log(a), 1 / a} : Outcome{std::log(tiny_operand)};
    case Operation::softplus: return softplus_outcome(a);
    case Operation::sqrt: return a > tiny_operand ? Outcome{std::sqrt(a), 0.5 / std::sqrt(a)} : Outcome{0};
    case Operation::abs: return {std::abs(a), a < 0 ? -1.0 : 1.0};
    case Operation::floor: return {std::floor(a)};
    case Operation::sin: return {std::sin(a), std::cos(a)};
    case Operation::cos: return {std::cos(a), -std::sin(a)};
    case Operation::asin: return {std::asin(std::clamp(a, -1.0, 1.0)), std::abs(a) < 1 ? 1 / std::sqrt(1 - a * a) : 0};
    case Operation::atan: return {std::atan(a), 1 / (1 + a * a)};
    case Operation::tanh: return tanh_outcome(a);
    default: return {a};
  }
}

}  // namespace reedbar::circuit
