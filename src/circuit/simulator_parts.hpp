#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "circuit/controls.hpp"
#include "circuit/devices/insert.hpp"
#include "circuit/simulator.hpp"
#include "circuit/solver/operating_point.hpp"
#include "circuit/solver/start_up.hpp"
#include "circuit/sparse/stepper.hpp"
#include "dsp/oversampler.hpp"

namespace reedbar::circuit {

/// Made in simulator_setup.cpp, and played in simulator.cpp.
struct Simulator::Implementation {
  Implementation(const Circuit& circuit, Network network, const SimulatorOptions& options);
  void use_sparse(const Network& network, double step_rate, Solver wanted);

  bool reset() noexcept;
  void start() noexcept;
  void return_to_rest() noexcept;
  void tick() noexcept;
  /// Each insert hears the step that has just been made, and answers in the next.
  void feed_inserts() noexcept;
  void run(float* volts, int steps) noexcept;
  void run_frames(float* steps, int frames, std::span<const Trace> traces, int first_frame) noexcept;
  /// For frames within one tick.
  void process(float* volts, int frames, std::span<const Trace> traces, int first_frame) noexcept;
  void watch(bool on) noexcept;
  double node_volts(Node node) const noexcept;

  std::unique_ptr<const Network> equations;
  dsp::Oversampler oversampler;
  Controls controls;
  std::vector<std::unique_ptr<Insert>> inserts;
  OperatingPoint rest;
  Stepper plain_stepper;
  std::vector<Node> watched;
  std::unique_ptr<Stepper> watching_stepper;  // Has a row for each of `watched`, which makes every step dearer.
  Stepper* stepper = &plain_stepper;
  bool has_stepped = false;
  StartUp start_up;
  int frames_until_tick = 0;
  float last_volts = 0;
  int failed_steps = 0;
  int resting_steps = 0;
  std::uint32_t faults = 0;
};

}  // namespace reedbar::circuit
