#pragma once

#include "dsp/fdn.hpp"
#include "dsp/filters.hpp"
#include "dsp/ramp.hpp"

namespace reedbar::effects {

struct ReverbSettings {
  float mix = 0;
  float decay_seconds = 1.8F;  // To fall by 60 dB.
  float size = 0.5F;
  bool tails = false;  // At a mix of 0 the room hears nothing more, but rings out.
};

/// A stereo room. Keeps the contract of dsp::ControlClock, and is off at a mix of 0.
class Reverb {
 public:
  explicit Reverb(double sample_rate);

  void reset(const ReverbSettings& settings) noexcept;
  void tick(const ReverbSettings& settings) noexcept;

  /// Takes the mono signal in `left`, and writes both sides.
  void process(float* left, float* right, int frames) noexcept;

  bool off() const noexcept { return wet_.value() == 0 && !wet_.moving(); }

 private:
  void empty_room(const ReverbSettings& settings) noexcept;

  dsp::Fdn room_;
  dsp::OnePole low_cut_;
  double tick_seconds_;
  dsp::Ramp mix_;
  dsp::Ramp wet_;  // The same as mix_, but held up while a tail rings.
  dsp::Ramp send_;
  float last_mix_ = 0;
  double tail_seconds_ = 0;  // What is left of the tail once the mix is 0.
};

}  // namespace reedbar::effects
