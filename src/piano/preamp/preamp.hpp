#pragma once

#include <cstdint>
#include <memory>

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

  /// Replaces the pickup's volts with the output's, less its bias and the tremolo's pump. `ldr_siemens` is the LDR
  /// path's conductance for each frame. At most dsp::tick_frames frames, with the same bits for any split.
  void process(float* volts, const float* ldr_siemens, int frames) noexcept;

  double latency_frames() const noexcept;

  /// How often the solver has failed and reset itself.
  std::uint32_t faults() const noexcept;

 private:
  dsp::Oversampler oversampler_;
  std::unique_ptr<SignalModel> model_;
  void (*run_)(SignalModel&, float*, const float*, int) noexcept;
};

}  // namespace reedbar::piano
