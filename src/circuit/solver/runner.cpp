#include "circuit/solver/runner.hpp"

#include <algorithm>
#include <utility>

namespace reedbar::circuit {

Runner::Runner(Model model, dsp::Isa isa, int steps_per_frame, Glides glides)
    : work_(std::move(model), glides),
      fold_resistors_(REEDBAR_KERNEL(fold_resistors, isa)),
      fold_op_amps_(REEDBAR_KERNEL(fold_op_amps, isa)),
      run_steps_(REEDBAR_KERNEL(run_steps, isa)) {
  work_.steps_per_frame = steps_per_frame;
}

void Runner::tune(std::span<const double> siemens, double supply_share) noexcept {
  fold_resistors_(work_, siemens.data(), supply_share);
  work_.glide_frames = 0;
  fold_op_amps_(work_);
}

void Runner::glide(std::span<const double> siemens, int frames) noexcept {
  std::swap(work_.glide_from, work_.glide_to);
  fold_resistors_(work_, siemens.data(), 1);
  work_.glide_frames = frames;
  work_.glided_frames = work_.steps_into_frame = 0;
  fold_op_amps_(work_);
}

void Runner::hold() noexcept {
  if (std::exchange(work_.glide_frames, 0) > 0) fold_op_amps_(work_);
}

void Runner::restore(const Snapshot& snapshot, bool topple) noexcept {
  const Model& model = work_.model;
  const auto put = [&](std::span<const double> values, Span span) {
    std::copy(values.begin(), values.end(), work_.rows.begin() + span.first);
  };
  put(snapshot.states, model.rows.states);
  put(snapshot.port_volts, model.rows.ports);
  put(snapshot.demand_volts, model.rows.op_amps);

  for (int i = 0; i < model.rows.op_amps.count; ++i) {
    work_.regions[i] = region_for(model.op_amps[i], snapshot.demand_volts[i]);
  }
  fold_op_amps_(work_);
  // An op-amp with regenerative feedback would balance between its rails for ever, where noise topples a real one.
  for (int i = 0; topple && i < model.rows.op_amps.count; ++i) {
    if (work_.regions[i] != Region::linear || work_.matrix(model.rows.op_amps[i], model.columns.op_amps[i]) >= -1) {
      continue;
    }
    work_.regions[i] = Region::high;
    fold_op_amps_(work_);
  }

  for (int i = 0; i < model.rows.ports.count; ++i) {
    work_.awake[i] = static_cast<char>(snapshot.port_volts[i] > model.ports[i].asleep_below_volts);
  }
  regroup(work_);
}

void Runner::take_over(const Runner& other, std::span<const double> siemens) noexcept {
  tune(siemens);
  restore(other.snapshot(), false);
  std::ranges::copy(other.work_.inputs, work_.inputs.begin());
  work_.output_offset_volts = other.work_.output_offset_volts;
}

bool Runner::op_amps_agree() const noexcept {
  for (int row = model().rows.op_amps.first; row < model().rows.op_amps.end(); ++row) {
    if (work_.rows[row] < work_.lowest[row] || work_.rows[row] > work_.highest[row]) return false;
  }
  return true;
}

Snapshot Runner::snapshot() const noexcept {
  return {rows(model().rows.states), rows(model().rows.ports), rows(model().rows.op_amps)};
}

void Runner::rest_idle_ports() noexcept {
  const std::span<const double> volts = rows(model().rows.ports);
  bool changed = false;
  for (std::size_t i = 0; i < volts.size(); ++i) {
    if (!work_.awake[i] || volts[i] >= model().ports[i].asleep_below_volts) continue;
    work_.awake[i] = false;
    changed = true;
  }
  if (changed) regroup(work_);
}

}  // namespace reedbar::circuit
