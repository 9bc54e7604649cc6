#pragma once

#include <cstdint>
#include <memory>

#include "dsp/latency_pad.hpp"
#include "dsp/switch_fade.hpp"

namespace reedbar::effects {

enum class ToneVoicing { fender, vox, marshall };
enum class TubeType { type_12ax7, type_5751, type_12at7, type_12au7 };

struct TubeSettings {
  bool on = false;
  float drive = 0.5F;
  float bass = 0.5F;
  float mid = 0.5F;
  float treble = 0.5F;
  float presence = 0.5F;
  bool bright = false;
  ToneVoicing voicing = ToneVoicing::fender;
  TubeType type = TubeType::type_12ax7;
  float sag = 0.3F;
  float microphonics = 0;
  float ghost = 0;
  float level_db = 0;
};

/// Three triodes, a passive tone stack and an output transformer. Keeps the contract of dsp::ControlClock.
class TubePreamp {
 public:
  explicit TubePreamp(double sample_rate, dsp::Latency latency = dsp::Latency::least);
  ~TubePreamp();
  TubePreamp(TubePreamp&&) noexcept;
  TubePreamp& operator=(TubePreamp&&) noexcept;

  void reset(const TubeSettings& settings) noexcept;
  void tick(const TubeSettings& settings) noexcept;
  void process(float* audio, int frames) noexcept;

  bool off() const noexcept { return footswitch_.off(); }
  std::uint32_t faults() const noexcept;

 private:
  class Channel;
  std::unique_ptr<Channel> channel_;
  dsp::SwitchFade footswitch_;
  dsp::LatencyPad pad_;
  std::uint32_t faults_ = 0;
};

}  // namespace reedbar::effects
