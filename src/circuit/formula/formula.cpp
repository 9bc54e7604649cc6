#include "circuit/formula/formula.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <map>

#include "circuit/formula/operations.hpp"

namespace reedbar::circuit {

class Formula::Compiler {
 public:
  explicit Compiler(Formula& formula) : formula_(formula) {}

  /// Adds the steps that the expression still needs.
  Operand operand_for(const Expression& expression) {
    if (const auto constant = expression.constant()) return {.offset = *constant};
    if (expression.operation() == Operation::variable) return {1 + expression.index(), 1};
    std::array<Operand, 3> operands;
    std::ranges::transform(expression.operands(), operands.begin(), [&](auto& one) { return operand_for(one); });
    const Step step{expression.operation(), operands[0], operands[1], operands[2]};
    if (const auto folded = without_a_step(step)) return *folded;

    std::vector<std::uint64_t> key{static_cast<std::uint64_t>(step.operation)};
    for (const auto& [place, scale, offset] : operands) {
      key.insert(key.end(), {static_cast<std::uint64_t>(place), std::bit_cast<std::uint64_t>(scale),
                             std::bit_cast<std::uint64_t>(offset)});
    }
    const auto [entry, is_new] = places_.emplace(key, count());
    if (is_new) formula_.steps_.push_back(step);
    return {entry->second, 1};
  }

  int count() const { return 1 + formula_.inputs_ + static_cast<int>(formula_.steps_.size()); }

 private:
  static std::optional<Operand> without_a_step(const Step& step) {
    const Operand &a = step.a, &b = step.b;
    const auto times = [](const Operand& x, double by) { return Operand{x.place, x.scale * by, x.offset * by}; };
    const int place = std::max(a.place, b.place);
    if (std::min(a.place, b.place) != 0) return std::nullopt;
    switch (step.operation) {
      case Operation::add: return Operand{place, a.scale + b.scale, a.offset + b.offset};
      case Operation::subtract: return Operand{place, a.scale - b.scale, a.offset - b.offset};
      case Operation::multiply: return b.place == 0 ? times(a, b.offset) : times(b, a.offset);
      case Operation::divide:
        return b.place == 0 && b.offset != 0 ? std::optional(times(a, 1 / b.offset)) : std::nullopt;
      default: return std::nullopt;
    }
  }

  Formula& formula_;
  std::map<std::vector<std::uint64_t>, int> places_;
};

std::optional<Formula> Formula::compile(const Expression& expression, int inputs) {
  Formula formula;
  formula.inputs_ = inputs;
  Compiler compiler(formula);
  formula.result_ = compiler.operand_for(expression);
  if (inputs > max_inputs || compiler.count() > max_values) return std::nullopt;
  return formula;
}

bool Formula::has_the_steps_of(const Formula& other) const noexcept {
  const auto alike = [](const Step& x, const Step& y) {
    return x.operation == y.operation && x.a.place == y.a.place && x.b.place == y.b.place && x.c.place == y.c.place;
  };
  return inputs_ == other.inputs_ && result_.place == other.result_.place &&
         std::ranges::equal(steps_, other.steps_, alike);
}

double Formula::evaluate(const double* inputs, double* slopes) const noexcept {
  struct Value {
    double value, per_a, per_b;
    double weight;  // The result's derivative by it.
  };
  std::array<Value, max_values> values;
  const auto read = [&](const Operand& operand) {
    return values[operand.place].value * operand.scale + operand.offset;
  };
  values[0] = {};
  int place = 1;
  for (; place <= inputs_; ++place) values[place] = {inputs[place - 1]};
  for (const Step& step : steps_) {
    const double a = read(step.a), b = read(step.b);
    Outcome outcome =
        step.operation == Operation::select ? Outcome{a != 0 ? b : read(step.c)} : outcome_of(step.operation, a, b);
    if (step.operation == Operation::power && step.b.place != 0 && a != 0) {
      outcome.per_b = outcome.value * std::log(std::abs(a));
    }
    values[place++] = {outcome.value, outcome.per_a * step.a.scale, outcome.per_b * step.b.scale};
  }

  values[result_.place].weight = result_.scale;
  while (--place > inputs_) {
    const Step& step = steps_[place - inputs_ - 1];
    const Value& own = values[place];
    if (own.weight == 0) continue;
    if (step.operation == Operation::select) {
      const Operand& chosen = read(step.a) != 0 ? step.b : step.c;
      values[chosen.place].weight += own.weight * chosen.scale;
    } else {
      values[step.a.place].weight += own.weight * own.per_a;
      if (step.b.place != 0) values[step.b.place].weight += own.weight * own.per_b;
    }
  }
  for (int i = 0; i < inputs_; ++i) slopes[i] = values[1 + i].weight;
  return read(result_);
}

}  // namespace reedbar::circuit
