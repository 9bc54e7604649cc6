#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "circuit/solver/runner.hpp"
#include "circuit/sparse/sparse_work.hpp"

namespace reedbar::circuit {

/// Steps a circuit through time by one of two solvers. The dense one, a Runner, suits small circuits. The sparse one's
/// cost grows only with the number of parts; it hands any step that does not converge quickly to the dense one.
/// A function with no comment is as a Runner's. The constructor and what stepper_setup.cpp defines allocate; the rest
/// is for the audio thread.
class Stepper {
 public:
  Stepper(Model model, dsp::Isa isa, int steps_per_frame);

  Runner& dense() noexcept { return dense_; }

  /// Takes up the sparse solver, unless the equations do not suit it. Comes after tune() and before restore().
  void use_sparse(const Network& network, double step_rate, const Snapshot& rest);

  /// Goes back to the dense solver if the sparse equations have filled in so much that it is far the cheaper, as for a
  /// mesh of resistors with few other parts. Comes before restore().
  void drop_sparse_if_dear();

  /// Lets the sparse solver use a Condensed, unless it is too large or loses digits. Comes before restore().
  void add_matrices(const Snapshot& rest, bool only_if_cheaper);

  bool is_condensed() const noexcept { return sparse_ && sparse_->condensed.exists(); }
  std::uint64_t condensed_steps() const noexcept { return sparse_ ? sparse_->condensed.steps : 0; }
  bool is_sparse() const noexcept { return sparse_ != nullptr; }

  void tune(std::span<const double> siemens) noexcept;
  void glide(std::span<const double> siemens, int frames) noexcept;
  void hold() noexcept;
  void restore(const Snapshot& snapshot) noexcept;

  void take_over(Stepper& other, std::span<const double> siemens) noexcept;

  /// Once a tick: rests idle ports, or looks for states that have run away.
  void tidy() noexcept;

  int run(float* volts, int steps) noexcept { return sparse_ ? run_sparse(volts, steps) : dense_.run(volts, steps); }

  void set_output_offset(double volts) noexcept;
  void set_input(int index, double volts) noexcept;
  std::span<const double> outputs() const noexcept { return sparse_ ? sparse_->output_volts : dense_.outputs(); }
  std::span<const double> watched_volts() const noexcept {
    return sparse_ ? sparse_->watched_volts : dense_.watched_volts();
  }

 private:
  int run_sparse(float* volts, int steps) noexcept;
  bool hand_over_step(float* volts) noexcept;
  void read_sparse_state() noexcept;
  void give_dense_state() noexcept;
  void take_dense_state() noexcept;
  void set_resistors() noexcept;
  void tune_dense() noexcept;
  bool sparse_agrees(const Snapshot& rest);

  Runner dense_;
  dsp::Isa isa_;
  int steps_per_frame_;
  std::unique_ptr<SparseWork> sparse_;
  decltype(&run_sparse_steps<dsp::Isa::baseline>) run_sparse_steps_;

  std::vector<double> siemens_from_, siemens_to_;  // The ends of the present glide.
  std::vector<double> siemens_around_;             // The linear network as each variable resistor sees it.
  int glide_frames_ = 0, glided_frames_ = 0, steps_left_in_frame_ = 0;
  bool dense_is_tuned_ = false;
  bool runs_away_ = false;
  std::vector<double> states_, port_volts_;  // Room for handing over.
};

}  // namespace reedbar::circuit
