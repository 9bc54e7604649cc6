#include "circuit/sparse/formula_batch.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>

#include "circuit/formula/shape.hpp"

namespace reedbar::circuit {
namespace {

/// A formula with a softplus is a tube's law, whose corners lie where it is cut off. See Port::most_safe_share.
constexpr double tube_safe_share = 0.1;

bool is_gentle(const Formula::Step& step) {
  const Operation operation = step.operation;
  return operation == Operation::add || operation == Operation::subtract || operation == Operation::multiply ||
         operation == Operation::tanh;
}

void put(FormulaBatch::Operand& lanes, int lane, const Formula::Operand& operand) {
  lanes.place = operand.place;
  lanes.scale[lane] = operand.scale;
  lanes.offset[lane] = operand.offset;
}

void put(FormulaBatch::RampLanes& lanes, int lane, const Ramps& ramps) {
  lanes.offset[lane] = ramps.offset;
  lanes.slope[lane] = ramps.slope;
  lanes.low_corner[lane] = ramps.low_corner;
  lanes.low_slope[lane] = ramps.low_slope;
  lanes.high_corner[lane] = ramps.high_corner;
  lanes.high_slope[lane] = ramps.high_slope;
}

}  // namespace

void put(FormulaBatch& batch, int lane, const Port* ports) {
  using enum FormulaBatch::Shape;
  const Formula& formula = *ports[0].formula;
  const std::optional<Ramps> lines = as_ramps(formula);
  if (lines) put(batch.ramps, lane, *lines);
  const FormulaBatch::Shape shape = lines ? ramps : is_lone_tanh(formula) ? tanh : any;
  if (shape == tanh) batch.tanh_unit_volts[lane] = 1 / std::abs(formula.steps()[0].a.scale);
  batch.shape = lane == 0 || shape == batch.shape ? shape : any;
  const bool is_a_tube = std::ranges::count(formula.steps(), Operation::softplus, &Formula::Step::operation) > 0;
  batch.inputs = formula.inputs();
  batch.gentle = std::ranges::all_of(formula.steps(), is_gentle);
  batch.tolerance[lane] = ports[0].formula_tolerance;
  batch.most_safe_share[lane] = is_a_tube ? tube_safe_share : ports[0].most_safe_share;
  batch.steps.resize(formula.steps().size());
  batch.values.resize(1 + batch.inputs + batch.steps.size());
  put(batch.result, lane, formula.result());
  for (std::size_t i = 0; i < batch.steps.size(); ++i) {
    const Formula::Step& step = formula.steps()[i];
    batch.steps[i].operation = step.operation;
    put(batch.steps[i].a, lane, step.a);
    put(batch.steps[i].b, lane, step.b);
    put(batch.steps[i].c, lane, step.c);
  }
}

}  // namespace reedbar::circuit
