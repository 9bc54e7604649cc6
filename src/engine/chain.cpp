#include "engine/chain.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "dsp/denormal_guard.hpp"

namespace reedbar {
namespace {

// Longer than any glide, any gap in the reverb and any cycle of the lowest tone.
constexpr double quiet_seconds_before_idle = 0.3;

// Where denormals cannot be flushed, a square wave at −240 dB gives each filter something to settle on above them.
void add_floor([[maybe_unused]] float* audio, [[maybe_unused]] int frames, [[maybe_unused]] bool high) noexcept {
  if constexpr (!dsp::can_flush_denormals) {
    for (int i = 0; i < frames; ++i) audio[i] += high ? 1e-12F : -1e-12F;
  }
}

piano::ReedSettings reed_settings(const ChainInputs& inputs) noexcept {
  const ParameterValues& values = inputs.values;
  return {.pickup = piano::PickupLaw{static_cast<int>(values[Param::pickup])},
          .bark = values[Param::bark],
          .hammer = values[Param::hammer],
          .decay = values[Param::decay],
          .noise = values[Param::noise],
          .age = values[Param::age],
          .dynamics = values[Param::dynamics],
          .corrections = values[Param::mlp] != 0,
          .pitch_ratio = values[Param::tuning] / 440};
}

piano::AmplifierSettings amplifier_settings(const ChainInputs& inputs, const piano::Voicing& voicing) noexcept {
  const ParameterValues& values = inputs.values;
  return {.volume = values[Param::volume],
          .tremolo_rate_hz = values[Param::trem_rate],
          .tremolo_depth = std::lerp(values[Param::trem_depth], 1.F, inputs.channels.modulation()),
          .tremolo_level_db = static_cast<float>(voicing.tremolo_level_db),
          .speaker = values[Param::speaker],
          .age = values[Param::age],
          .aux = values[Param::aux] != 0};
}

}  // namespace

Chain::Chain(double sample_rate, effects::Watchable watchable)
    : sample_rate_(sample_rate),
      reeds_(sample_rate, piano::factory_voicing()),
      reeds_200a_(std::make_shared<piano::VoicedReeds>(piano::voicing_200a(), reeds_.voiced_reeds())),
      amplifier_(sample_rate),
      pedalboard_(sample_rate, dsp::Latency::least, {}, watchable),
      mix_(sample_rate) {}

void Chain::choose_voicing(const ChainInputs& inputs) noexcept {
  const float model = inputs.values[Param::model];
  reeds_.set_voicing(model == model_file ? inputs.parts.voicing : model == model_200a ? reeds_200a_ : nullptr);
}

void Chain::configure(const ChainInputs& inputs) noexcept {
  choose_voicing(inputs);
  reed_settings_ = reed_settings(inputs);
  amplifier_settings_ = amplifier_settings(inputs, reeds_.voiced_reeds().voicing());
  tremolo_quarters_ = quarter_notes(inputs.values[Param::trem_sync]);
  configure_pedalboard(inputs);
  // Only the configured slots know whether they take the expression pedal.
  if (expression_taken_ != pedalboard_.takes_expression()) {
    expression_taken_ = !expression_taken_;
    remix();
    configure_pedalboard(inputs);
  }
  inputs_changed_ = false;
}

void Chain::aim_mix(const ChainInputs& inputs) noexcept {
  if (!std::exchange(mix_changed_, false)) return;
  mix_.aim(inputs.channels, inputs.values[Param::midi_volume] != 0, expression_taken_);
}

void Chain::configure_pedalboard(const ChainInputs& inputs) noexcept {
  aim_mix(inputs);
  pedalboard_.configure({.values = inputs.values,
                         .parts = inputs.parts,
                         .quarter_seconds = inputs.tempo.quarter_seconds(),
                         .expression = inputs.channels.last_expression(),
                         .tremolo_phase = &amplifier_.tremolo_phase(),
                         .expression_gain = mix_.common_expression(),
                         .volume_gain = mix_.common_volume(),
                         .pan = inputs.values[Param::midi_volume] != 0 ? inputs.channels.pan() : 0,
                         .scope = inputs.scope});
}

void Chain::reset(const ChainInputs& inputs) noexcept {
  configure(inputs);
  reeds_.reset(reed_settings_);
  mix_.reset();
  amplifier_.reset(amplifier_settings_);
  pedalboard_.reset();
  heard_in_tick_ = true;
  // A user's circuit may be an oscillator.
  idle_ = std::ranges::none_of(slots, [&](const SlotParams& slot) { return inputs.values.is_on(slot.group); });
}

void Chain::wake() noexcept {
  idle_ = false;
  heard_in_tick_ = inputs_changed_ = true;
}

void Chain::prepare_blow(const ChainInputs& inputs) noexcept {
  choose_voicing(inputs);

  reeds_.tick(reed_settings(inputs));
  aim_mix(inputs);
}

// While the song runs, the tremolo goes up to half as fast again, or half as fast, until its cycle starts on the beat.
// It never jumps, so a seek makes no click.
void Chain::follow_tempo(const Tempo& tempo) noexcept {
  if (tremolo_quarters_ == 0 || tempo.quarter_seconds() == 0) return;
  double hz = 1 / (tremolo_quarters_ * tempo.quarter_seconds());
  if (const auto position = tempo.position()) {
    const double cycles_behind = std::remainder(*position / tremolo_quarters_ - amplifier_.tremolo_phase(), 1);
    hz *= 1 + std::clamp(4 * cycles_behind, -0.5, 0.5);
  }
  amplifier_settings_.tremolo_rate_hz = static_cast<float>(hz);
}

void Chain::count_silence() noexcept {
  reeds_sounding_ = !reeds_.silent();
  quiet_frames_ = heard_in_tick_ || reeds_sounding_ ? 0 : quiet_frames_ + dsp::tick_frames;
  heard_in_tick_ = false;
  idle_ = quiet_frames_ > 0 && static_cast<double>(quiet_frames_) >
                                   (quiet_seconds_before_idle + pedalboard_.longest_gap_seconds()) * sample_rate_;
}

void Chain::tick(const ChainInputs& inputs) noexcept {
  if (inputs_changed_) configure(inputs);
  follow_tempo(inputs.tempo);
  if (!idle_) count_silence();
  if (idle_) return amplifier_.rest(amplifier_settings_);
  odd_tick_ = !odd_tick_;
  reeds_.tick(reed_settings_);
  amplifier_.tick(amplifier_settings_);
  pedalboard_.tick();
  mix_moved_ = mix_.tick();
}

void Chain::process(float* left, float* right, int frames, const float* input) noexcept {
  reeds_.process(left, frames);
  add_floor(left, frames, odd_tick_);
  amplifier_.process(left, frames);
  add_floor(left, frames, odd_tick_);  // The volume may be at zero.
  for (int i = 0; input != nullptr && i < frames; ++i) left[i] += input[i];
  if (pedalboard_.process(left, right, frames, !reeds_sounding_ && !heard_in_tick_)) heard_in_tick_ = true;
}

int Chain::latency_frames() const noexcept { return static_cast<int>(std::lround(amplifier_.latency_frames())); }

}  // namespace reedbar
