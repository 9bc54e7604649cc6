#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <type_traits>

#include "dsp/control_clock.hpp"
#include "dsp/denormal_guard.hpp"
#include "dsp/latency_pad.hpp"
#include "engine/engine.hpp"
#include "engine/unit_settings.hpp"
#include "plugin/meter.hpp"
#include "plugin/processor.hpp"

namespace reedbar::lv2 {
namespace {

// A fuzz makes any input audible, and a unit that is off must pass it untouched: only true silence will do.
constexpr float silent_input = std::numeric_limits<float>::min();
constexpr float silent_output = 1e-6F;  // −120 dBFS

/// Longer than any glide or crossfade, so that a unit never sleeps in the middle of one.
constexpr double seconds_before_sleep = 1;

/// One unit of the rig. When its input is silent and its tail has gone, its time stands still and it costs nothing.
template <class Unit, auto settings_from>
class Effect final : public Processor {
 public:
  explicit Effect(double sample_rate) : sample_rate_(sample_rate), unit_(sample_rate, dsp::Latency::fixed) {}

  void reset() noexcept override {
    started_ = false;
    clock_.reset();
    wake();
  }

  void set(Param param, float value) noexcept override {
    values_.set(param, value);
    wake();
  }

  void process(const Buffers& audio, std::size_t frames) noexcept override {
    if (!started_) unit_.reset(settings_from(values_));
    for (std::size_t done = 0; done < frames;) {
      done += asleep_ ? sleep(audio.from(done), frames - done) : play(audio.from(done), frames - done);
    }
  }

  int latency_frames() const noexcept override { return dsp::fixed_latency_frames; }

  bool offer_circuit([[maybe_unused]] std::unique_ptr<effects::PreparedCircuit>& circuit) noexcept override {
    wake();
    if constexpr (is_slot) return unit_.offer(circuit);
    return false;
  }

  std::unique_ptr<effects::PreparedCircuit> take_retired_circuit() noexcept override {
    if constexpr (is_slot) return unit_.take_retired();
    return nullptr;
  }

 private:
  static constexpr bool is_slot = std::is_same_v<Unit, effects::CircuitSlot>;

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
    std::array<float, dsp::tick_frames> piece{};
    if (audio.in != nullptr) {
      // One NaN from an earlier plugin would stay in a filter for ever.
      std::transform(audio.in, audio.in + frames, piece.begin(), [](float x) { return std::isfinite(x) ? x : 0.F; });
    }
    const float input_peak = peak_of(piece.data(), frames);
    clock_.run(
        frames, [&] { tick(); }, [&](std::size_t, int length) { unit_.process(piece.data(), length); });
    if (audio.left != nullptr) std::copy_n(piece.begin(), frames, audio.left);
    heard_in_tick_ = heard_in_tick_ || input_peak > silent_input || peak_of(piece.data(), frames) > silent_output;
    if (clock_.phase() == 0) end_tick();
    return frames;
  }

  void tick() noexcept {
    unit_.tick(settings_from(values_));
    started_ = true;
    heard_in_tick_ = false;
  }

  void end_tick() noexcept {
    quiet_frames_ = heard_in_tick_ ? 0 : quiet_frames_ + dsp::tick_frames;
    double seconds = seconds_before_sleep;
    if constexpr (is_slot) seconds += unit_.longest_gap_seconds();
    asleep_ = quiet_frames_ > seconds * sample_rate_;
  }

  double sample_rate_;
  Unit unit_;
  ParameterValues values_;
  dsp::ControlClock clock_;
  bool started_ = false;
  bool asleep_ = false;
  bool heard_in_tick_ = false;
  int quiet_frames_ = 0;
};

}  // namespace

std::unique_ptr<Processor> make_effect(Group unit, double sample_rate) {
  sample_rate = checked_sample_rate(sample_rate);
  if (unit == Group::overdrive) return std::make_unique<Effect<effects::Overdrive, overdrive_settings>>(sample_rate);
  if (unit == Group::tube) return std::make_unique<Effect<effects::TubePreamp, tube_settings>>(sample_rate);
  return std::make_unique<Effect<effects::CircuitSlot, slot_settings>>(sample_rate);
}

}  // namespace reedbar::lv2
