#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "dsp/control_clock.hpp"
#include "dsp/isa.hpp"
#include "dsp/oversampler.hpp"

namespace reedbar::piano {

struct SignalModel;

/// The 200A's two-transistor preamp, with the tremolo's light-dependent resistor (LDR) in its feedback loop.
/// All but the constructor is for the audio thread.
class Preamp {
 public:
  /// The ends of the travel of the whole LDR path, its series resistors included.
  static constexpr float dark_ohms = 1e6F;
  static constexpr float lit_ohms = 19e3F;

  explicit Preamp(double sample_rate, dsp::Isa isa = dsp::best_isa());
  ~Preamp();
  Preamp(Preamp&&) noexcept;
  Preamp& operator=(Preamp&&) noexcept;

  /// Returns to the operating point.
  void reset() noexcept;

  /// Replaces the pickup's volts with the output's. `ldr_siemens` is the LDR path's conductance for each frame. At
  /// most dsp::tick_frames frames, with the same bits for any split.
  void process(float* volts, const float* ldr_siemens, int frames) noexcept {
    process(volts, ldr_siemens, frames, [](float* /*steps*/) {});
  }

  /// The same, but `next_stage` may change the output while it is still oversampled.
  template <class Stage>
  void process(float* volts, const float* ldr_siemens, int frames, Stage next_stage) noexcept {
    std::array<float, 2 * dsp::tick_frames> steps;
    write_steps(volts, ldr_siemens, frames, steps.data());
    next_stage(steps.data());
    oversampler_.downsample(steps.data(), volts, frames);
  }

  /// 1 or 2: whichever makes at least 88.2 kHz of a usual rate.
  int steps_per_frame() const noexcept { return oversampler_.factor(); }

  double latency_frames() const noexcept;

  /// How often the solver has failed and reset itself.
  std::uint32_t faults() const noexcept;

 private:
  void write_steps(float* volts, const float* ldr_siemens, int frames, float* steps) noexcept;

  dsp::Oversampler oversampler_;
  std::unique_ptr<SignalModel> model_;
  void (*run_)(SignalModel&, float*, const float*, int) noexcept;
};

}  // namespace reedbar::piano
