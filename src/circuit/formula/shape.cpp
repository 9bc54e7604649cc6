#include "circuit/formula/shape.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "circuit/formula/operations.hpp"

namespace reedbar::circuit {
namespace {

struct Line {
  double offset, slope;
};

bool keeps_lines_straight(const Formula::Step& step) {
  using enum Operation;
  return step.operation == add || step.operation == subtract || step.operation == minimum ||
         step.operation == maximum || step.operation == abs;
}

/// An input within the stretch that ends at corners[stretch]; the last one has no end.
double inside(const std::vector<double>& corners, std::size_t stretch) {
  if (corners.empty()) return 0;
  if (stretch == 0) return corners.front() - 1 - std::abs(corners.front());
  if (stretch == corners.size()) return corners.back() + 1 + std::abs(corners.back());
  return (corners[stretch - 1] + corners[stretch]) / 2;
}

Line line_of(const std::vector<Line>& values, const Formula::Operand& operand) {
  const Line& value = values[operand.place];
  return {value.offset * operand.scale + operand.offset, value.slope * operand.scale};
}

/// The line that each of the formula's values follows near that input.
std::vector<Line> lines_near(const Formula& formula, double input) {
  std::vector<Line> values{{0, 0}, {0, 1}};
  for (const Formula::Step& step : formula.steps()) {
    const Line a = line_of(values, step.a), b = line_of(values, step.b);
    const Outcome outcome = outcome_of(step.operation, a.offset + a.slope * input, b.offset + b.slope * input);
    values.push_back(
        {outcome.per_a * a.offset + outcome.per_b * b.offset, outcome.per_a * a.slope + outcome.per_b * b.slope});
  }
  return values;
}

/// Adds the inputs at which a step's two operands cross. A magnitude's second is zero.
void add_corners(const Formula& formula, const Formula::Step& step, std::vector<double>& corners) {
  const std::vector<double> known = corners;
  for (std::size_t stretch = 0; stretch <= known.size(); ++stretch) {
    const std::vector<Line> values = lines_near(formula, inside(known, stretch));
    const Line a = line_of(values, step.a), b = line_of(values, step.b);
    if (a.slope == b.slope) continue;
    const double crossing = (b.offset - a.offset) / (a.slope - b.slope);
    if ((stretch == 0 || crossing > known[stretch - 1]) && (stretch == known.size() || crossing < known[stretch])) {
      corners.push_back(crossing);
    }
  }
  std::ranges::sort(corners);
}

}  // namespace

std::optional<Ramps> as_ramps(const Formula& formula) {
  if (formula.inputs() != 1 || !std::ranges::all_of(formula.steps(), keeps_lines_straight)) return std::nullopt;
  std::vector<double> corners;
  for (const Formula::Step& step : formula.steps()) {
    if (step.operation != Operation::add && step.operation != Operation::subtract) add_corners(formula, step, corners);
    if (corners.size() > 2) return std::nullopt;
  }
  if (corners.empty()) return std::nullopt;
  const auto line_in = [&](std::size_t stretch) {
    return line_of(lines_near(formula, inside(corners, stretch)), formula.result());
  };
  const Line low = line_in(0), high = line_in(corners.size());
  // With one corner, the flatter side is the middle, so that a ramp that is off gives exactly nothing.
  const Line middle = corners.size() == 2 ? line_in(1) : std::abs(low.slope) < std::abs(high.slope) ? low : high;
  return Ramps{middle.offset,   middle.slope,
               corners.front(), low.slope - middle.slope,
               corners.back(),  high.slope - middle.slope};
}

bool is_lone_tanh(const Formula& formula) {
  return formula.inputs() == 1 && formula.steps().size() == 1 && formula.steps()[0].operation == Operation::tanh &&
         formula.result().place == 2;
}

}  // namespace reedbar::circuit
