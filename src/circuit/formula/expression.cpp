#include "circuit/formula/expression.hpp"

#include <algorithm>

#include "circuit/formula/operations.hpp"

namespace reedbar::circuit {
namespace {

void collect_variables(const Expression& expression, std::vector<int>& indices) {
  if (expression.operation() == Operation::variable) indices.push_back(expression.index());
  for (const Expression& operand : expression.operands()) collect_variables(operand, indices);
}

/// The x of 1 + exp x.
std::optional<Expression> softplus_argument(const Expression& sum) {
  if (sum.operation() != Operation::add) return std::nullopt;
  for (const int one : {0, 1}) {
    const Expression& other = sum.operands()[1 - one];
    if (sum.operands()[one].constant() == 1.0 && other.operation() == Operation::exp) return other.operands()[0];
  }
  return std::nullopt;
}

bool are_alike(const Expression& a, const Expression& b) {
  if (a.operation() != b.operation() || a.size() != b.size() || a.constant() != b.constant()) return false;
  if (a.operation() == Operation::variable) return a.index() == b.index();
  return std::ranges::equal(a.operands(), b.operands(), are_alike);
}

/// The x of max(x, 0) + ln(1 + exp −|x|), which is how a deck keeps ln(1 + exp x) from overflowing.
std::optional<Expression> safe_softplus_argument(const Expression& ramp, const Expression& rest) {
  if (ramp.operation() != Operation::maximum || rest.operation() != Operation::softplus) return std::nullopt;
  const std::span<const Expression> sides = ramp.operands();
  for (const int zero : {0, 1}) {
    if (sides[zero].constant() != 0.0) continue;
    if (are_alike(rest.operands()[0], -function_of(Operation::abs, sides[1 - zero]))) return sides[1 - zero];
  }
  return std::nullopt;
}

bool is_never_negative(const Expression& expression) {
  using enum Operation;
  switch (expression.operation()) {
    case constant: return expression.constant() >= 0.0;
    case add:
    case multiply:
    case divide:
    case minimum: return std::ranges::all_of(expression.operands(), is_never_negative);
    case maximum: return std::ranges::any_of(expression.operands(), is_never_negative);
    case power:
    case exp:
    case softplus:
    case sqrt:
    case abs: return true;
    default: return false;
  }
}

std::optional<Expression> simplified(Operation operation, const std::vector<Expression>& operands) {
  using enum Operation;
  const std::optional<double> a = operands.front().constant(), b = operands.back().constant();
  if (operation == select) return a ? std::optional(operands[*a != 0 ? 1 : 2]) : std::nullopt;
  if (a && b) return outcome_of(operation, *a, *b).value;
  if (operation == multiply && (a == 0.0 || b == 0.0)) return 0.0;
  if ((operation == add && a == 0.0) || (operation == multiply && a == 1.0)) return operands[1];
  if ((operation == add || operation == subtract) && b == 0.0) return operands[0];
  if ((operation == multiply || operation == divide) && b == 1.0) return operands[0];
  if (operation == less && b == 0.0 && is_never_negative(operands[0])) return 0.0;  // The sign that pwr() keeps.
  if (operation == add) {
    for (const int ramp : {0, 1}) {
      if (const auto x = safe_softplus_argument(operands[ramp], operands[1 - ramp])) return function_of(softplus, *x);
    }
  }
  if (operation == log) {
    if (const auto x = softplus_argument(operands[0])) return function_of(softplus, *x);
  }
  return std::nullopt;
}

}  // namespace

Expression::Expression(Operation operation, std::vector<Expression> operands) : operation_(operation) {
  if (auto simpler = simplified(operation, operands)) {
    *this = std::move(*simpler);
    return;
  }
  for (const Expression& operand : operands) {
    size_ += operand.size_;
    depth_ = std::max(depth_, operand.depth_ + 1);
  }
  operands_ = std::make_shared<const std::vector<Expression>>(std::move(operands));
}

Expression Expression::variable(int index) {
  Expression leaf(index);
  leaf.operation_ = Operation::variable;
  return leaf;
}

std::span<const Expression> Expression::operands() const {
  return operands_ ? std::span(*operands_) : std::span<const Expression>();
}

std::optional<double> Expression::constant() const {
  return operation_ == Operation::constant ? std::optional(value_) : std::nullopt;
}

std::vector<int> Expression::variables() const {
  std::vector<int> indices;
  collect_variables(*this, indices);
  std::ranges::sort(indices);
  indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
  return indices;
}

Expression Expression::substituted(const std::function<Expression(int)>& for_variable) const {
  if (operation_ == Operation::variable) return for_variable(index());
  if (!operands_) return *this;
  std::vector<Expression> replaced;
  for (const Expression& operand : *operands_) replaced.push_back(operand.substituted(for_variable));
  return {operation_, std::move(replaced)};
}

bool Expression::is_affine() const {
  if (!operands_) return true;
  const Expression &a = operands_->front(), &b = operands_->back();
  switch (operation_) {
    case Operation::add:
    case Operation::subtract: return a.is_affine() && b.is_affine();
    case Operation::multiply: return a.constant() ? b.is_affine() : b.constant() && a.is_affine();
    case Operation::divide: return b.constant() && a.is_affine();
    default: return false;
  }
}

// The halves are told apart first, so that the tree stays shallow however long the table is.
Expression interpolated(const Expression& x, std::span<const std::pair<double, double>> points) {
  if (points.size() > 2) {
    const std::size_t middle = points.size() / 2;
    return choice_of(is_less(x, points[middle].first), interpolated(x, points.first(middle + 1)),
                     interpolated(x, points.subspan(middle)));
  }
  const auto [x0, y0] = points.front();
  const auto [x1, y1] = points.back();
  if (x1 == x0) return choice_of(is_less(x, x0), y0, y1);
  return y0 + (clamped(x, x0, x1) - x0) * ((y1 - y0) / (x1 - x0));
}

}  // namespace reedbar::circuit
