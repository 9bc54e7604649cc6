#pragma once

#include <memory>
#include <vector>

#include "dsp/convolver.hpp"
#include "dsp/switch_fade.hpp"

namespace reedbar::effects {

struct CabinetSettings {
  int choice = 0;                             // 0 is off, 1 is `file`, and the CabinetModels follow.
  std::shared_ptr<dsp::Convolver> file = {};  // Its owner keeps a reference, so that it is not freed here.
};

/// A loudspeaker cabinet, by its impulse response. It has no latency, and keeps the contract of dsp::ControlClock.
class Cabinet {
 public:
  explicit Cabinet(double sample_rate);

  void reset(const CabinetSettings& settings) noexcept;
  void tick(const CabinetSettings& settings) noexcept;
  void process(float* audio, int frames) noexcept;

  bool off() const noexcept { return !playing_ && !fade_.fading(); }

  /// A response may be silent for a while and then sound again.
  double longest_gap_seconds() const noexcept {
    return playing_ ? static_cast<double>(playing_->length_frames()) / sample_rate_ : 0;
  }

 private:
  using Response = std::shared_ptr<dsp::Convolver>;  // Null is the dry signal.

  const Response& chosen(const CabinetSettings& settings) const noexcept {
    return settings.choice == 1 ? settings.file : by_choice_[settings.choice];
  }

  double sample_rate_;
  std::vector<Response> by_choice_;
  Response playing_, leaving_;
  dsp::SwitchFade fade_;  // From leaving_ to playing_.
};

}  // namespace reedbar::effects
