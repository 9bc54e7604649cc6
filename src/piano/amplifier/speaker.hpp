#pragma once

#include "dsp/filters.hpp"
#include "dsp/ramp.hpp"

namespace reedbar::piano {

/// The two 4 by 8 inch speakers in the open-backed lid. `character` runs from a plain wire at 0 to the real ones at 1.
/// An input of 1 is the power amp's full output.
class Speaker {
 public:
  explicit Speaker(double sample_rate) noexcept;

  void reset(float character) noexcept;
  void tick(float character) noexcept;
  void process(float* audio, int frames) noexcept;

  /// A tick in which the voice coil only cools, for when nothing sounds.
  void rest() noexcept { heat_ -= heat_share_ * heat_; }

 private:
  void tune() noexcept;
  bool bypassed() const noexcept { return character_.value() == 0 && !character_.moving(); }

  double sample_rate_;
  double heat_share_;
  dsp::Ramp character_;
  dsp::TwoPole baffle_;
  dsp::TwoPole cone_;
  double heat_ = 0;  // Mean power, as the coil's thermal mass has taken it up.
  float tick_energy_ = 0;
  float thermal_gain_ = 1;
};

}  // namespace reedbar::piano
