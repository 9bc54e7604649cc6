#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "dsp/control_clock.hpp"
#include "dsp/denormal_guard.hpp"
#include "dsp/latency_pad.hpp"
#include "engine/engine.hpp"
#include "engine/pedalboard.hpp"
#include "engine/tempo.hpp"
#include "plugin/meter.hpp"
#include "plugin/processor.hpp"

namespace reedbar::lv2 {
namespace {

// A fuzz makes any input audible, and a unit that is off must pass it untouched: only true silence will do.
constexpr float silent_input = std::numeric_limits<float>::min();
constexpr float silent_output = 1e-6F;  // −120 dBFS

/// Longer than any glide or crossfade, so that a unit never sleeps in the middle of one.
constexpr double seconds_before_sleep = 1;

/// Some units of the pedalboard. When the input is silent and their tails have gone, time stands still and they cost
/// nothing.
class Effect final : public Processor {
 public:
  Effect(const PluginInfo& plugin, double sample_rate)
      : plugin_(plugin),
        sample_rate_(sample_rate),
        units_(sample_rate, dsp::Latency::fixed, plugin.units),
        tempo_(sample_rate) {}

  void reset() noexcept override {
    started_ = false;
    clock_.reset();
    wake();
  }

  void set(Param param, float value) noexcept override {
    values_.set(param, value);
    take_change();
  }

  void process(const Buffers& audio, std::size_t frames) noexcept override {
    if (!started_) {
      configure();
      units_.reset();
    }
    for (std::size_t done = 0; done < frames;) {
      done += asleep_ ? sleep(audio.from(done), frames - done) : play(audio.from(done), frames - done);
    }
  }

  int latency_frames() const noexcept override { return dsp::fixed_latency_frames; }

  void load(const Parts& parts) noexcept override {
    parts_ = parts;
    take_change();
  }

  void set_tempo(double quarters_per_minute, std::optional<double> position) noexcept override {
    const double before = tempo_.quarter_seconds();
    tempo_.set(quarters_per_minute, position);
    if (tempo_.quarter_seconds() != before) take_change();
  }

 private:
  /// The host's bypass takes out every unit.
  void configure() noexcept {
    ParameterValues values = values_;
    if (!values.is_on(plugin_.units.front())) {
      for (const Group unit : plugin_.units) {
        if (const auto power = group_info(unit).power) values.set(*power, 0);
      }
    }
    units_.configure({.values = values, .parts = parts_, .quarter_seconds = tempo_.quarter_seconds()});
    changed_ = false;
  }

  void take_change() noexcept {
    changed_ = true;
    wake();
  }

  void wake() noexcept {
    asleep_ = false;
    quiet_frames_ = 0;
  }

  /// Passes the frames before the input's first sound, and returns how many they were.
  std::size_t sleep(const Buffers& audio, std::size_t frames) noexcept {
    std::size_t silent = frames;
    if (peak_of(audio.in, frames) > silent_input) {
      silent = std::find_if(audio.in, audio.in + frames, [](float x) { return std::abs(x) > silent_input; }) - audio.in;
      wake();
    }
    if (audio.left != nullptr) std::fill_n(audio.left, silent, 0.F);
    return silent;
  }

  /// Plays up to the next tick, and returns how many frames that was.
  std::size_t play(const Buffers& audio, std::size_t frames) noexcept {
    const dsp::DenormalGuard guard;
    frames = std::min<std::size_t>(frames, dsp::tick_frames - clock_.phase());
    std::array<float, dsp::tick_frames> piece{}, unheard;
    if (audio.in != nullptr) {
      // One NaN from an earlier plugin would stay in a filter for ever.
      std::transform(audio.in, audio.in + frames, piece.begin(), [](float x) { return std::isfinite(x) ? x : 0.F; });
    }
    const float input_peak = peak_of(piece.data(), frames);
    clock_.run(
        frames, [&] { tick(); },
        [&](std::size_t, int length) { units_.process(piece.data(), unheard.data(), length, false); });
    if (audio.left != nullptr) std::copy_n(piece.begin(), frames, audio.left);
    heard_in_tick_ = heard_in_tick_ || input_peak > silent_input || peak_of(piece.data(), frames) > silent_output;
    if (clock_.phase() == 0) end_tick();
    return frames;
  }

  void tick() noexcept {
    if (changed_) configure();
    units_.tick();
    started_ = true;
    heard_in_tick_ = false;
  }

  void end_tick() noexcept {
    quiet_frames_ = heard_in_tick_ ? 0 : quiet_frames_ + dsp::tick_frames;
    asleep_ = quiet_frames_ > (seconds_before_sleep + units_.longest_gap_seconds()) * sample_rate_;
  }

  const PluginInfo& plugin_;
  double sample_rate_;
  Pedalboard units_;
  Tempo tempo_;
  ParameterValues values_;
  Parts parts_;
  bool changed_ = false;
  dsp::ControlClock clock_;
  bool started_ = false;
  bool asleep_ = false;
  bool heard_in_tick_ = false;
  int quiet_frames_ = 0;
};

}  // namespace

std::unique_ptr<Processor> make_effect(const PluginInfo& plugin, double sample_rate) {
  return std::make_unique<Effect>(plugin, checked_sample_rate(sample_rate));
}

}  // namespace reedbar::lv2
