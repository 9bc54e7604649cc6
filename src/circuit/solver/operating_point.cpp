#include "circuit/solver/operating_point.hpp"

#include <algorithm>
#include <utility>

namespace reedbar::circuit {
namespace {

constexpr int max_source_steps = 100;
constexpr double longest_source_step = 0.125;
constexpr double shortest_source_step = 1e-4;

/// Each further solution doubles the correct digits, so that the circuit starts without a transient.
constexpr int polishing_steps = 2;

}  // namespace

OperatingPoint::Saved::Saved(const Model& model)
    : states(model.rows.states.count), port_volts(model.rows.ports.count), demand_volts(model.rows.op_amps.count) {}

void OperatingPoint::Saved::take(const Snapshot& snapshot) noexcept {
  std::ranges::copy(snapshot.states, states.begin());
  std::ranges::copy(snapshot.port_volts, port_volts.begin());
  std::ranges::copy(snapshot.demand_volts, demand_volts.begin());
}

OperatingPoint::OperatingPoint(Model model, dsp::Isa isa)
    : runner_(std::move(model), isa, 1, Glides::no),
      unpowered_(runner_.model()),
      first_(unpowered_),
      stepped_(unpowered_),
      latest_(unpowered_),
      siemens_(runner_.model().midway_siemens),
      outputs_(runner_.model().rows.outputs.count) {}

bool OperatingPoint::find(std::span<const double> siemens) noexcept {
  if (!found_first_) {
    if (!step_sources(siemens)) return false;
    first_.take(runner_.snapshot());
    found_first_ = true;
  }
  if (!solve_from(first_, siemens, 1) && !step_sources(siemens)) return false;
  float silence[polishing_steps] = {};
  runner_.run(silence, polishing_steps);

  latest_.take(runner_.snapshot());
  std::ranges::copy(siemens, siemens_.begin());
  std::ranges::copy(runner_.outputs(), outputs_.begin());
  return true;
}

std::vector<double> OperatingPoint::save() const {
  std::vector<double> numbers;
  for (const auto* part : {&latest_.states, &latest_.port_volts, &latest_.demand_volts, &outputs_}) {
    numbers.insert(numbers.end(), part->begin(), part->end());
  }
  return numbers;
}

void OperatingPoint::load(std::span<const double> numbers) noexcept {
  for (auto* part : {&latest_.states, &latest_.port_volts, &latest_.demand_volts, &outputs_}) {
    std::ranges::copy(numbers.first(part->size()), part->begin());
    numbers = numbers.subspan(part->size());
  }
}

std::span<const double> OperatingPoint::node_volts() const noexcept {
  return std::span(outputs_).subspan(runner_.model().columns.inputs.count);
}

bool OperatingPoint::solve_from(const Saved& start, std::span<const double> siemens, double supply_share) noexcept {
  runner_.tune(siemens, supply_share);
  const auto solve = [&](bool topple) {
    runner_.restore(start.snapshot(), topple);
    float silence = 0;
    return runner_.run(&silence, 1) == 1;
  };
  if (solve(true) && runner_.op_amps_agree()) return true;
  // At DC a loop of integrators can look regenerative and yet have no rest on the rails, as a state-variable filter
  // does.
  if (runner_.model().op_amps.empty()) return false;
  return (solve(false) && runner_.op_amps_agree()) || solve(true);
}

/// Source stepping: with no supplies every voltage is zero, and each solution is the start for a little more.
bool OperatingPoint::step_sources(std::span<const double> siemens) noexcept {
  stepped_.take(unpowered_.snapshot());
  double reached = 0, stride = longest_source_step;
  for (int step = 0; step < max_source_steps && reached < 1; ++step) {
    const double share = std::min(reached + stride, 1.0);
    if (solve_from(stepped_, siemens, share)) {
      stepped_.take(runner_.snapshot());
      reached = share;
      stride = std::min(2 * stride, longest_source_step);
    } else {
      // Where short steps fail too, the solution has come to a fold, and the way on is a leap.
      stride = stride > shortest_source_step ? stride / 4 : 1.0 / (1 + step % 7);
    }
  }
  return reached == 1;
}

}  // namespace reedbar::circuit
