#include "engine/chain.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/units.hpp"

namespace reedbar {
namespace {

constexpr float silence = 1e-6F;  // −120 dBFS.

// Where the power amp clips at a `level` of 0, so that the piano alone cannot overload a converter.
constexpr double rails_dbfs = -0.3;

// Longer than any glide, any gap in the reverb and any cycle of the lowest tone.
constexpr double quiet_seconds_before_idle = 0.3;

bool audible(const float* audio, int frames) {
  return std::any_of(audio, audio + frames, [](float sample) { return std::abs(sample) > silence; });
}

}  // namespace

ChainSettings::ChainSettings(const ParameterValues& values, const Controllers& controllers) noexcept
    : reeds{.pickup = piano::PickupLaw{static_cast<int>(values[Param::pickup])},
            .bark = values[Param::bark],
            .hammer = values[Param::hammer],
            .decay = values[Param::decay],
            .noise = values[Param::noise],
            .age = values[Param::age],
            .dynamics = values[Param::dynamics],
            .corrections = values[Param::mlp] != 0,
            .pitch_ratio = values[Param::tuning] / 440 * std::exp2(controllers.bend_semitones / 12)},
      amplifier{.volume = values[Param::volume],
                .tremolo_rate_hz = values[Param::trem_rate],
                .tremolo_depth = std::lerp(values[Param::trem_depth], 1.F, controllers.modulation),
                .speaker = values[Param::speaker],
                .age = values[Param::age]},
      overdrive(overdrive_settings(values)),
      slot(slot_settings(values)),
      tube(tube_settings(values)),
      reverb(reverb_settings(values)),
      // General MIDI's law for CC11.
      expression_gain(controllers.expression < 0 ? 1 : controllers.expression * controllers.expression),
      width(values[Param::width]),
      output_gain(static_cast<float>(dsp::gain_from_db(values[Param::level] + rails_dbfs))) {
  slot.expression = controllers.expression;
}

Chain::Chain(double sample_rate, const piano::Voicing& voicing)
    : sample_rate_(sample_rate),
      reeds_(sample_rate, voicing),
      amplifier_(sample_rate),
      overdrive_(sample_rate),
      slot_(sample_rate),
      tube_(sample_rate),
      expression_(sample_rate),
      reverb_(sample_rate),
      width_(sample_rate),
      left_level_(sample_rate),
      right_level_(sample_rate) {}

float Chain::expression_gain(const ChainSettings& settings) const noexcept {
  return slot_.uses_expression() ? 1 : settings.expression_gain;
}

void Chain::reset(const ChainSettings& settings) noexcept {
  reeds_.reset(settings.reeds);
  amplifier_.reset(settings.amplifier);
  overdrive_.reset(settings.overdrive);
  slot_.reset(settings.slot);
  tube_.reset(settings.tube);
  expression_.reset(expression_gain(settings));
  reverb_.reset(settings.reverb);
  width_.reset(settings.width);
  left_level_.reset(settings.output_gain);
  right_level_.reset(settings.output_gain);
  wake();
  idle_ = settings.slot.circuit == effects::no_circuit;  // A user's circuit may be an oscillator.
}

void Chain::wake() noexcept {
  idle_ = false;
  heard_in_tick_ = true;
}

void Chain::tick(const ChainSettings& settings) noexcept {
  reeds_sounding_ = !reeds_.silent();
  quiet_frames_ = heard_in_tick_ || reeds_sounding_ || slot_.changing() ? 0 : quiet_frames_ + dsp::tick_frames;
  heard_in_tick_ = false;
  idle_ = quiet_frames_ > 0 &&
          static_cast<double>(quiet_frames_) > (quiet_seconds_before_idle + slot_.longest_gap_seconds()) * sample_rate_;
  if (idle_) return;

  reeds_.tick(settings.reeds);
  amplifier_.tick(settings.amplifier);
  overdrive_.tick(settings.overdrive);
  slot_.tick(settings.slot);
  tube_.tick(settings.tube);
  expression_.tick(expression_gain(settings));
  reverb_.tick(settings.reverb);
  width_.tick(settings.width);
  left_level_.tick(settings.output_gain);
  right_level_.tick(settings.output_gain);
}

void Chain::process(float* left, float* right, int frames) noexcept {
  reeds_.process(left, frames);
  amplifier_.process(left, frames);
  overdrive_.process(left, frames);
  slot_.process(left, frames);
  tube_.process(left, frames);
  // Listening before the expression pedal too, an echo is never frozen behind a closed pedal.
  const bool listening = !reeds_sounding_ && !heard_in_tick_;
  if (listening) heard_in_tick_ = audible(left, frames);
  expression_.scale(left, frames);
  reverb_.process(left, right, frames);
  width_.process(left, right, frames);
  if (listening) heard_in_tick_ = heard_in_tick_ || audible(left, frames) || audible(right, frames);
  left_level_.scale(left, frames);
  right_level_.scale(right, frames);
}

int Chain::latency_frames() const noexcept { return static_cast<int>(std::lround(amplifier_.latency_frames())); }

std::uint32_t Chain::faults() const noexcept {
  return amplifier_.faults() + overdrive_.faults() + slot_.faults() + tube_.faults();
}

}  // namespace reedbar
