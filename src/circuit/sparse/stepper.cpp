#include "circuit/sparse/stepper.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>

namespace reedbar::circuit {

// The limits are where the two were timed to cost the same. The dense solver is unrolled for up to six simple ports.
bool sparse_is_cheaper(const Model& model, const Snapshot& rest) {
  constexpr int most_general_ports = 3, most_matrix_entries = 2500;
  constexpr double waking_volts = 0.7;  // A port this near its bound is likely to wake.
  const auto busy_ports = [&](const std::vector<int>& group) {
    return std::ranges::count_if(
        group, [&](int port) { return rest.port_volts[port] + waking_volts > model.ports[port].asleep_below_volts; });
  };
  std::ptrdiff_t in_all = 0;
  for (const std::vector<int>& group : model.groups) {
    if (busy_ports(group) >= Group::general_solver) return true;
    in_all += busy_ports(group);
  }
  return (in_all > most_general_ports && std::ranges::any_of(model.ports, &Port::general)) ||
         model.rows.op_amps.end() * model.columns.ports.first > most_matrix_entries;
}

Stepper::Stepper(Model model, dsp::Isa isa, int steps_per_frame)
    : dense_(std::move(model), isa, steps_per_frame),
      isa_(isa),
      steps_per_frame_(steps_per_frame),
      run_sparse_steps_(REEDBAR_KERNEL(run_sparse_steps, isa)),
      siemens_from_(dense_.model().midway_siemens),
      siemens_to_(siemens_from_),
      port_volts_(dense_.model().ports.size()) {}

void Stepper::use_sparse(const Network& network, double step_rate, const Snapshot& rest) {
  const Model& model = dense_.model();
  std::optional<SparseModel> compiled =
      sparse_model(network, model, step_rate, rest.port_volts, REEDBAR_KERNEL(batch_lanes, isa_)());
  if (!compiled) return;
  sparse_ = std::make_unique<SparseWork>(std::move(*compiled), model);
  for (int i = 0; i < model.rows.variables.count; ++i) {
    const double ohms = std::abs(model.matrix(model.rows.variables[i], model.columns.variables[i]));
    siemens_around_.push_back(std::max(1 / (ohms + 1e-6) - model.midway_siemens[i], 0.0));
  }
  set_resistors();
  if (!sparse_agrees(rest)) sparse_.reset();
}

// Both costs are rough counts of instructions in a step.
void Stepper::drop_sparse_if_dear() {
  if (!sparse_) return;
  const Model& model = dense_.model();
  double dense_cost = 0.4 * model.rows.op_amps.end() * model.columns.ports.end() + 250.0 * model.rows.ports.count;
  for (const std::vector<int>& group : model.groups) dense_cost += 0.4 * std::pow(group.size(), 3);
  const Program& program = sparse_->program;
  const auto sparse_cost = static_cast<double>(20 * program.sums.size() + 5 * program.for_slopes.products.size());
  if (sparse_cost > 2 * dense_cost) sparse_.reset();
}

/// The order of elimination is fixed beforehand, and so might lose digits that the dense solver's pivoting keeps.
bool Stepper::sparse_agrees(const Snapshot& rest) {
  constexpr double tolerance = 1e-6;
  restore(rest);
  float dense_volts = 0, sparse_volts = 0;
  // A circuit that leaps from its rest gives nothing to compare.
  if (dense_.run(&dense_volts, 1) == 0 || run_sparse_steps_(*sparse_, &sparse_volts, 1) == 0) return true;
  const std::span<const double> states = dense_.snapshot().states;
  const auto agree = [](double a, double b) { return std::abs(a - b) <= tolerance * (1 + std::abs(a)); };
  return std::equal(states.begin(), states.end(), sparse_->at(sparse_->given.states), agree) &&
         agree(dense_.outputs()[0], sparse_->output_volts[0]);
}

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
  std::ranges::copy(state.states, work.at(work.given.states));
  std::ranges::copy(state.demand_volts, work.demand_volts.begin());
  std::ranges::copy(dense_.inputs(), work.at(work.given.inputs));
  std::ranges::copy(dense_.outputs(), work.output_volts.begin());
  std::ranges::copy(dense_.watched_volts(), work.watched_volts.begin());
  work.output_offset_volts = dense_.output_offset_volts();
  for (int i = 0; i < std::ssize(work.regions); ++i) work.set_region(i, dense_.region(i));
  for (PortBlock& block : work.batches.blocks) {
    for (int lane = 0; lane < row_padding; ++lane) {
      block.last_volts[lane] = state.port_volts[block.ports[lane]];
      block.source_ohms[lane] = dense_.source_ohms(block.ports[lane]);
    }
    block.past.fill(block.last_volts);
    block.foreseen_volts = block.last_volts;
  }
  work.factored = work.warm = work.smooth = false;
}

void Stepper::give_dense_state() noexcept {
  SparseWork& work = *sparse_;
  for (std::size_t i = 0; i < port_volts_.size(); ++i) {
    const auto [block, lane] = work.batches.seats[i];
    port_volts_[i] = work.batches.blocks[block].past[0][lane];
  }
  tune_dense();
  dense_.restore(
      {{work.at(work.given.states), static_cast<std::size_t>(work.next_states.count)}, port_volts_, work.demand_volts},
      false);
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
  const std::span states(sparse_->at(sparse_->given.states), sparse_->next_states.count);
  runs_away_ = !std::ranges::all_of(states, [](double state) { return std::abs(state) <= runaway_state; });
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
