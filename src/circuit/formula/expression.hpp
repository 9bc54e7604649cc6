#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

// Arithmetic on numbered variables, as a tree. Not for the audio thread: see formula.hpp for that.
namespace reedbar::circuit {

enum class Operation : std::uint8_t {
  constant,
  variable,
  add,
  subtract,
  multiply,
  divide,
  power,  // |a| to the b.
  minimum,
  maximum,
  less,    // 1 or 0.
  select,  // b unless a is 0, and then c.
  exp,
  log,
  softplus,  // ln(1 + exp a), which tube laws use far beyond where the exponential would overflow.
  sqrt,
  abs,
  floor,
  sin,
  cos,
  asin,
  atan,
  tanh,
};

/// A value that never changes, so copies share their branches. Constants are worked out as it is built.
class Expression {
 public:
  Expression(double constant = 0) : value_(constant) {}
  Expression(Operation operation, std::vector<Expression> operands);
  static Expression variable(int index);

  Operation operation() const { return operation_; }
  std::span<const Expression> operands() const;
  std::optional<double> constant() const;
  int index() const { return static_cast<int>(value_); }  // Of a variable.

  /// As if nothing were shared.
  std::size_t size() const { return size_; }
  int depth() const { return depth_; }

  /// Each once, in rising order.
  std::vector<int> variables() const;

  Expression substituted(const std::function<Expression(int)>& for_variable) const;

  /// Whether it is a constant plus a constant times each variable.
  bool is_affine() const;

 private:
  Operation operation_ = Operation::constant;
  double value_ = 0;
  std::shared_ptr<const std::vector<Expression>> operands_;
  std::size_t size_ = 1;
  int depth_ = 1;
};

inline Expression operator+(const Expression& a, const Expression& b) { return {Operation::add, {a, b}}; }
inline Expression operator-(const Expression& a, const Expression& b) { return {Operation::subtract, {a, b}}; }
inline Expression operator*(const Expression& a, const Expression& b) { return {Operation::multiply, {a, b}}; }
inline Expression operator/(const Expression& a, const Expression& b) { return {Operation::divide, {a, b}}; }
inline Expression operator-(const Expression& a) { return 0.0 - a; }

inline Expression function_of(Operation function, const Expression& a) { return {function, {a}}; }
inline Expression power(const Expression& a, const Expression& b) { return {Operation::power, {a, b}}; }
inline Expression minimum(const Expression& a, const Expression& b) { return {Operation::minimum, {a, b}}; }
inline Expression maximum(const Expression& a, const Expression& b) { return {Operation::maximum, {a, b}}; }
inline Expression is_less(const Expression& a, const Expression& b) { return {Operation::less, {a, b}}; }

inline Expression choice_of(const Expression& condition, const Expression& then, const Expression& otherwise) {
  return {Operation::select, {condition, then, otherwise}};
}

inline Expression clamped(const Expression& a, const Expression& least, const Expression& most) {
  return minimum(maximum(a, least), most);
}

/// Straight lines through points whose x never falls, and level beyond the ends. There must be a point.
Expression interpolated(const Expression& x, std::span<const std::pair<double, double>> points);

}  // namespace reedbar::circuit
