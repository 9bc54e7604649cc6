#include "effects/clipper/clipper.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace reedbar::effects {
namespace {

using circuit::Region;

constexpr float most_clipper_volts = 1e3F;

/// Enough for each op-amp to cross from one rail to the other. A step that still wavers is on a boundary, where either
/// region gives the same.
constexpr int most_region_changes = 3 * ClipperStep::op_amp_count;

/// A state under this is 0, so that no tail reaches the denormal numbers, with or without flush-to-zero.
constexpr double least_state_volts = 1e-20;

/// to += weight · from.
void add_step(ClipperStep& to, const ClipperStep& from, double weight) noexcept {
  for (int source = 0; source < ClipperStep::source_count; ++source) {
    const ClipperStep::Column added = from.columns[source];
    for (int row = 0; row < ClipperStep::row_count; ++row) to.columns[source][row] += weight * added[row];
  }
  to.knee += weight * from.knee;
}

}  // namespace

Clipper::Clipper(const circuit::Circuit& netlist, double sample_rate, dsp::Isa isa)
    : oversampler_(netlist.oversampling.value_or(1), isa),
      circuit_(netlist, sample_rate, oversampler_.factor()),
      before_(circuit_.matrix),
      with_regions_(circuit_.matrix),
      run_(REEDBAR_KERNEL(run_clipper, isa)) {
  const circuit::Model& model = circuit_.model;
  if (model.rows.states.count != ClipperStep::state_count || model.rows.op_amps.count != ClipperStep::op_amp_count ||
      model.columns.inputs.count != 1 || model.ports.size() != 1 ||
      model.ports[0].law != circuit::Port::Law::back_to_back) {
    throw std::logic_error("the overdrive's netlist does not have the size of its kernel");
  }
  reset();
}

ClipperStep Clipper::step_for(const circuit::Matrix& tuned) noexcept {
  const circuit::Model& model = circuit_.model;
  circuit::Matrix& matrix = with_regions_;
  std::copy_n(tuned.column(0), model.columns.op_amps.end() * tuned.stride(), matrix.column(0));
  // An op-amp at a rail has its demand taken away, and the rail's voltage put in its place.
  for (int i = ClipperStep::op_amp_count - 1; i >= 0; --i) {
    if (regions_[i] == Region::linear) continue;
    const int loop = model.columns.op_amps[i];
    const double rail =
        regions_[i] == Region::high ? model.op_amps[i].high_rail_volts : model.op_amps[i].low_rail_volts;
    close_loop(matrix, model.rows.op_amps[i], loop, -1, model.rows.variables.first);
    for (int row = 0; row < model.rows.op_amps.end(); ++row) {
      matrix(row, model.columns.supplies) += rail * matrix(row, loop);
    }
  }

  const circuit::Junction& diode = model.ports[0].forward;
  const auto column = [&](int source, double scale) {
    const double* from = matrix.column(source);
    ClipperStep::Column to{};
    for (int row = 0; row < ClipperStep::state_count; ++row) to[row] = scale * from[row];
    to[ClipperStep::drive_row] = scale * diode.per_volt * from[model.rows.ports.first];
    to[ClipperStep::output_row] = scale * from[model.rows.outputs.first];
    for (int i = 0; i < ClipperStep::op_amp_count; ++i) {
      to[ClipperStep::demand_row + i] = scale * from[model.rows.op_amps[i]];
    }
    return to;
  };
  const double drop_per_ampere = -matrix(model.rows.ports.first, model.columns.ports.first) * diode.per_volt;
  ClipperStep step{.knee = std::log(drop_per_ampere) + diode.log_saturation_amperes + OmegaTable::offset};
  step.columns[ClipperStep::input] = column(model.columns.inputs.first, 1);
  step.columns[ClipperStep::constant] = column(model.columns.supplies, 1);
  step.columns[ClipperStep::drop] = column(model.columns.ports.first, 1 / drop_per_ampere);
  for (int i = 0; i < ClipperStep::state_count; ++i) {
    const ClipperStep::Column own = step.columns[i] = column(i, 1);
    const double weight = step.columns[ClipperStep::drop][i];
    for (int row = 0; row < ClipperStep::row_count; ++row) {
      step.columns[ClipperStep::last_drop][row] += weight * own[row];
    }
  }
  return step;
}

void Clipper::make_step() noexcept {
  // The last drop belongs to the old step, so it goes into the states first.
  const double last_drop = std::exchange(work_.last_drop, 0);
  for (int i = 0; i < ClipperStep::state_count; ++i) {
    work_.rows[i] += last_drop * work_.step.columns[ClipperStep::drop][i];
  }
  work_.step = step_for(gliding_ ? before_ : circuit_.matrix);
  if (gliding_) {
    slope_ = {};
    add_step(slope_, step_for(circuit_.matrix), 1.0 / dsp::tick_frames);
    add_step(slope_, work_.step, -1.0 / dsp::tick_frames);
    if (glided_frames_ > 0) add_step(work_.step, slope_, glided_frames_);
  }
  for (int i = 0; i < ClipperStep::op_amp_count; ++i) {
    const circuit::OpAmpModel& op_amp = circuit_.model.op_amps[i];
    const std::array edges{-circuit::unbounded, op_amp.low_rail_volts, op_amp.high_rail_volts, circuit::unbounded};
    const int band = regions_[i] == Region::low ? 0 : regions_[i] == Region::linear ? 1 : 2;
    work_.lowest_demand[i] = edges[band];
    work_.highest_demand[i] = edges[band + 1];
  }
}

void Clipper::reset() noexcept {
  circuit_.knobs.reset();
  circuit_.tune();
  oversampler_.reset();
  regions_.fill(Region::linear);
  work_.rows = {};
  work_.last_drop = 0;
  gliding_ = false;
  make_step();
}

void Clipper::tick() noexcept {
  for (double& state : work_.rows) state = std::abs(state) < least_state_volts ? 0 : state;
  const bool glided = std::exchange(gliding_, circuit_.knobs.tick());
  glided_frames_ = 0;
  if (gliding_) {
    std::swap(before_, circuit_.matrix);
    circuit_.tune();
  }
  if (gliding_ || glided) make_step();
}

// The first op-amp that is in the wrong region goes to the next, which is Murty's rule.
void Clipper::change_a_region() noexcept {
  for (int i = 0; i < ClipperStep::op_amp_count; ++i) {
    const double demand = work_.rows[ClipperStep::demand_row + i];
    if (demand >= work_.lowest_demand[i] && demand <= work_.highest_demand[i]) continue;
    regions_[i] = circuit::next_region(circuit_.model.op_amps[i], regions_[i], demand, false);
    return make_step();
  }
}

void Clipper::run(float* volts, int steps) noexcept {
  for (int done = run_(work_, volts, steps), changes = 0; done < steps;) {
    if (++changes > most_region_changes) {
      work_.lowest_demand.fill(-circuit::unbounded);
      work_.highest_demand.fill(circuit::unbounded);
      done += run_(work_, volts + done, 1);
      make_step();
      changes = 0;
    } else {
      change_a_region();
    }
    const int made = run_(work_, volts + done, steps - done);
    if (made > 0) changes = 0;
    done += made;
  }
}

void Clipper::process(float* volts, int frames) noexcept {
  for (int i = 0; i < frames; ++i) volts[i] = std::abs(volts[i]) <= most_clipper_volts ? volts[i] : 0;
  const int factor = oversampler_.factor();
  std::array<float, dsp::tick_frames * dsp::Oversampler::max_factor> steps;
  oversampler_.upsample(volts, steps.data(), frames);
  if (gliding_) {
    for (int i = 0; i < frames; ++i) {
      add_step(work_.step, slope_, 1);
      ++glided_frames_;
      run(&steps[i * factor], factor);
    }
  } else {
    run(steps.data(), frames * factor);
  }
  oversampler_.downsample(steps.data(), volts, frames);
}

}  // namespace reedbar::effects
