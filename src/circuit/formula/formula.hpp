#pragma once

#include <optional>
#include <vector>

#include "circuit/formula/expression.hpp"

namespace reedbar::circuit {

/// An expression as a list of steps, with what it holds twice worked out once. It gives exact derivatives, by running
/// the list backwards.
class Formula {
 public:
  static constexpr int max_inputs = 32;
  static constexpr int max_values = 1024;  // Inputs and steps.

  /// The expression's variables count from 0 to under `inputs`. Nothing if it is past the limits.
  /// Not for the audio thread.
  static std::optional<Formula> compile(const Expression& expression, int inputs);

  int inputs() const noexcept { return inputs_; }

  /// The value at `inputs`; `slopes` gets its derivative by each. Any thread.
  double evaluate(const double* inputs, double* slopes) const noexcept;

  /// `scale` times a value, plus `offset`. Arithmetic with constants is folded into these, and so takes no step.
  struct Operand {
    int place = 0;  // Among the values: zero, then the inputs, then the steps' results.
    double scale = 0, offset = 0;
  };

  struct Step {
    Operation operation;
    Operand a, b, c;
  };

  const std::vector<Step>& steps() const noexcept { return steps_; }
  const Operand& result() const noexcept { return result_; }

  /// Whether the two differ only in their constants.
  bool has_the_steps_of(const Formula& other) const noexcept;

 private:
  class Compiler;

  int inputs_ = 0;
  Operand result_;
  std::vector<Step> steps_;
};

}  // namespace reedbar::circuit
