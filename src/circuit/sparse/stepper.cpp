#include "circuit/sparse/stepper.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

namespace reedbar::circuit {

Stepper::Stepper(Model model, dsp::Isa isa, int steps_per_frame)
    : dense_(std::move(model), isa, steps_per_frame),
      isa_(isa),
      steps_per_frame_(steps_per_frame),
      run_sparse_steps_(REEDBAR_KERNEL(run_sparse_steps, isa)),
      siemens_from_(dense_.model().midway_siemens),
      siemens_to_(siemens_from_),
      states_(dense_.model().rows.states.count),
      port_volts_(dense_.model().ports.size()) {}

void Stepper::tune(std::span<const double> siemens) noexcept {
  dense_.tune(siemens);
  std::ranges::copy(siemens, siemens_to_.begin());
  glide_frames_ = 0;
  if (sparse_) set_resistors();
  dense_is_tuned_ = true;
}

void Stepper::glide(std::span<const double> siemens, int frames) noexcept {
  if (!sparse_) return dense_.glide(siemens, frames);
  std::swap(siemens_from_, siemens_to_);
  std::ranges::copy(siemens, siemens_to_.begin());
  glide_frames_ = frames;
  glided_frames_ = steps_left_in_frame_ = 0;
}

void Stepper::hold() noexcept {
  if (!sparse_) return dense_.hold();
  if (std::exchange(glide_frames_, 0) > 0) set_resistors();
}

// As in the dense solver, it is the circuit's response that moves in a straight line: the resistance of the resistor
// and of the network around it, in parallel. A line in either ohms or siemens would do most of a large change at once.
void Stepper::set_resistors() noexcept {
  double* const siemens = sparse_->at(sparse_->given.variable_siemens);
  const double left = glide_frames_ > 0 ? std::max(1 - 1.0 * glided_frames_ / glide_frames_, 0.0) : 0;
  for (std::size_t i = 0; i < siemens_to_.size(); ++i) {
    const double from = siemens_from_[i], to = siemens_to_[i];
    const double of_from = left * (to + siemens_around_[i]), of_to = (1 - left) * (from + siemens_around_[i]);
    siemens[i] = left == 0 || from == to ? to : (of_from * from + of_to * to) / (of_from + of_to);
  }
  sparse_->factored = dense_is_tuned_ = false;
  sparse_->gliding = glide_frames_ > 0;
  sparse_->steps_until_matrices = 0;
  sparse_->condensed.is_current = false;
}

void Stepper::restore(const Snapshot& snapshot) noexcept {
  if (sparse_) tune_dense();
  dense_.restore(snapshot);
  if (sparse_) take_dense_state();
  runs_away_ = false;
}

void Stepper::take_over(Stepper& other, std::span<const double> siemens) noexcept {
  if (other.sparse_) other.give_dense_state();
  tune(siemens);
  dense_.take_over(other.dense_, siemens);
  if (sparse_) take_dense_state();
}

void Stepper::tune_dense() noexcept {
  if (std::exchange(dense_is_tuned_, true)) return;
  dense_.tune({sparse_->at(sparse_->given.variable_siemens), siemens_to_.size()});
}

void Stepper::take_dense_state() noexcept {
  SparseWork& work = *sparse_;
  const Snapshot state = dense_.snapshot();
  work.homes.take(state.states, work.at(work.given.states), work.batches);
  std::ranges::copy(state.demand_volts, work.demand_volts.begin());
  std::ranges::copy(dense_.inputs(), work.at(work.given.inputs));
  std::ranges::copy(dense_.outputs(), work.output_volts.begin());
  std::ranges::copy(dense_.watched_volts(), work.watched_volts.begin());
  work.output_offset_volts = dense_.output_offset_volts();
  for (int i = 0; i < std::ssize(work.regions); ++i) work.set_region(i, dense_.region(i));
  for (PortBlock& block : work.batches.blocks) {
    for (int lane = 0; lane < row_padding; ++lane) {
      if (block.ports[lane] == PortBlock::spare) continue;
      block.last_volts[lane] = state.port_volts[block.ports[lane]];
      block.source_ohms[lane] = dense_.source_ohms(block.ports[lane]);
    }
    block.step = block.owed_amperes = block.reach = {};
    block.past.fill(block.last_volts);
    block.foreseen_volts = block.last_volts;
  }
  work.factored = work.warm = work.smooth = false;
}

void Stepper::read_sparse_state() noexcept {
  SparseWork& work = *sparse_;
  for (std::size_t i = 0; i < port_volts_.size(); ++i) {
    const auto [block, lane] = work.batches.seats[i];
    port_volts_[i] = work.batches.blocks[block].past[0][lane];
  }
  work.homes.give(states_, work.at(work.given.states), work.batches);
}

void Stepper::give_dense_state() noexcept {
  read_sparse_state();
  tune_dense();
  dense_.restore({states_, port_volts_, sparse_->demand_volts}, false);
}

bool Stepper::hand_over_step(float* volts) noexcept {
  give_dense_state();
  const bool made = dense_.run(volts, 1) == 1;
  take_dense_state();
  return made;
}

int Stepper::run_sparse(float* volts, int steps) noexcept {
  for (int step = 0; step < steps;) {
    if (glide_frames_ > 0 && steps_left_in_frame_ == 0) {
      ++glided_frames_;
      set_resistors();
      steps_left_in_frame_ = steps_per_frame_;
    }
    const int wanted = glide_frames_ > 0 ? std::min(steps - step, steps_left_in_frame_) : steps - step;
    const int made = runs_away_ ? 0 : run_sparse_steps_(*sparse_, volts + step, wanted);
    const int tried = std::min(made + 1, wanted);
    if (glide_frames_ > 0) steps_left_in_frame_ -= tried;
    if (made < wanted && !hand_over_step(volts + step + made)) return step + made;
    step += tried;
  }
  return steps;
}

// The sparse solver watches only the outputs in each step.
void Stepper::tidy() noexcept {
  if (!sparse_) return dense_.rest_idle_ports();
  read_sparse_state();
  runs_away_ = !std::ranges::all_of(states_, [](double state) { return std::abs(state) <= runaway_state; });
}

void Stepper::set_output_offset(double volts) noexcept {
  dense_.set_output_offset(volts);
  if (sparse_) sparse_->output_offset_volts = volts;
}

void Stepper::set_input(int index, double volts) noexcept {
  dense_.set_input(index, volts);
  if (sparse_) sparse_->at(sparse_->given.inputs)[index] = volts;
}

}  // namespace reedbar::circuit
