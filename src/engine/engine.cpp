#include "engine/engine.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

#include "dsp/denormal_guard.hpp"
#include "effects/output_limiter.hpp"
#include "engine/chain.hpp"
#include "engine/midi.hpp"
#include "engine/midi_decoder.hpp"
#include "engine/soft_cut.hpp"
#include "text/input_error.hpp"
#include "text/numbers.hpp"

namespace reedbar {

double checked_sample_rate(double sample_rate) {
  if (sample_rate >= lowest_accepted_rate && sample_rate <= highest_accepted_rate) return sample_rate;
  throw text::InputError("cannot run at " + text::fixed(sample_rate, 0) + " Hz; use a rate from 22050 to 384000");
}

struct Engine::Implementation {
  Implementation(double rate, effects::Watchable built_ins)
      : sample_rate(rate), tempo(rate), chain(rate, built_ins), cuts{SoftCut(rate), SoftCut(rate)} {}

  ChainInputs inputs() const noexcept { return {values, parts, channels, tempo, scope}; }

  // The chain is reset only when it is next needed, so that it starts from whatever has been set until then.
  void start_if_stopped() noexcept {
    if (!std::exchange(stopped, false)) return;
    chain.reset(inputs());
    keyboard.forget_keys();
    clock.reset();
  }

  // Ticks count from the moment of waking, so the units only ever see whole ones.
  void take_change() noexcept {
    if (stopped) return;
    if (chain.idle()) clock.reset();
    chain.wake();
  }

  // A clock that nothing follows must not keep the chain from idling.
  void take_tempo(double quarter_seconds_before) noexcept {
    if (tempo.quarter_seconds() == quarter_seconds_before) return;
    if (std::ranges::any_of(slots, [&](const SlotParams& slot) { return values[slot.sync] != 0; })) take_change();
  }

  void start_playing(int channel) noexcept {
    if (!channels.start_playing(channel)) return;
    notes.bends_have_moved();
    chain.remix();
    take_change();
  }

  void tick() noexcept {
    chain.tick(inputs());
    notes.tick(chain.mix_moved());
  }

  void silence() noexcept {
    if (std::exchange(stopped, true)) return;
    for (SoftCut& cut : cuts) cut.cut();
  }

  void render(float* left, float* right, int frames, const float* input) noexcept {
    if (chain.idle()) {
      std::fill_n(left, frames, 0.F);
      std::fill_n(right, frames, 0.F);
    } else {
      chain.process(left, right, frames, input);
    }
    // The fall after a panic is added to whatever is played next, behind the limiter.
    const float ceiling = values[Param::limiter] != 0 ? effects::OutputLimiter::ceiling : INFINITY;
    cuts[0].process(left, frames, ceiling);
    cuts[1].process(right, frames, ceiling);
    tempo.advance(frames);
  }

  double sample_rate;
  ParameterValues values;
  Parts parts;
  Tempo tempo;
  effects::Scope* scope = nullptr;
  Chain chain;
  ChannelStates channels;
  MidiTuning tuning;
  Notes notes{chain.reeds(), channels, tuning, chain.mix()};
  Keyboard keyboard{chain.reeds(), notes, values};
  MidiDecoder decoder{keyboard, notes, channels, tuning};
  dsp::ControlClock clock;
  std::array<SoftCut, 2> cuts;
  bool stopped = true;
};

Engine::Engine(double sample_rate, effects::Watchable built_ins)
    : implementation_(std::make_unique<Implementation>(checked_sample_rate(sample_rate), built_ins)) {}

Engine::~Engine() = default;

double Engine::sample_rate() const noexcept { return implementation_->sample_rate; }

const ParameterValues& Engine::values() const noexcept { return implementation_->values; }

void Engine::reset() noexcept {
  auto& self = *implementation_;
  self.decoder.reset();
  self.chain.remix();
  self.stopped = true;
  for (SoftCut& cut : self.cuts) cut.reset();
}

void Engine::set(Param param, float value) noexcept {
  auto& self = *implementation_;
  const float before = self.values[param];
  self.values.set(param, value);
  if (self.values[param] == before) return;
  self.take_change();
  if (param == Param::pedal_invert || param == Param::pedal_min || param == Param::pedal_max) {
    self.keyboard.update_dampers();
  }
  // The old channel's pedal would never be heard to come up.
  if (param == Param::midi_channel) {
    self.decoder.reset_controllers();
    self.channels.forget_who_played();
  }
  if (param == Param::mpe) {
    self.channels.set_zones(MpeZones(self.values[param] != 0));
    self.notes.bends_have_moved();
  }
  if (param == Param::midi_channel || param == Param::mpe || param == Param::midi_volume) self.chain.remix();
}

void Engine::set(const ParameterValues& values) noexcept {
  for (const Parameter& row : parameters()) set(row.param, values[row.param]);
}

void Engine::load(const Parts& parts) noexcept {
  auto& self = *implementation_;
  if (parts == self.parts) return;
  if (parts.tuning != self.parts.tuning) {
    self.tuning.set_own(parts.tuning ? *parts.tuning : Tuning::equal_temperament());
    self.notes.retune(MidiTuning::Keys().set());
  }
  self.parts = parts;
  self.chain.choose_voicing(self.inputs());
  self.take_change();
}

void Engine::watch(effects::Scope* scope) noexcept {
  auto& self = *implementation_;
  if (std::exchange(self.scope, scope) != nullptr || scope != nullptr) self.take_change();
}

void Engine::set_tempo(double quarters_per_minute, std::optional<double> position) noexcept {
  auto& self = *implementation_;
  const double before = self.tempo.quarter_seconds();
  self.tempo.set(quarters_per_minute, position);
  self.take_tempo(before);
}

void Engine::midi(std::span<const std::uint8_t> message, Channels channels) noexcept {
  auto& self = *implementation_;
  if (const double before = self.tempo.quarter_seconds(); self.tempo.midi(message)) return self.take_tempo(before);
  const int listened = channels == Channels::any ? 0 : static_cast<int>(self.values[Param::midi_channel]);
  // Changing the processor's mode takes longer than most messages do, and only a blow works on anything that decays.
  std::optional<dsp::DenormalGuard> guard;
  if (self.decoder.strikes_a_key(message, listened)) {
    guard.emplace();
    if (channels != Channels::sound_check) self.start_playing(midi::channel(message[0]));
    self.start_if_stopped();
    self.chain.prepare_blow(self.inputs());
  }
  using Outcome = MidiDecoder::Outcome;
  const Outcome outcome = self.decoder.decode(message, listened);
  if (outcome == Outcome::silence_all) self.silence();
  const bool remix = outcome == Outcome::remix || (outcome == Outcome::fader && self.values[Param::midi_volume] != 0);
  if (remix) self.chain.remix();
  if (remix || outcome == Outcome::wake) self.take_change();
}

void Engine::expect_notes_on(int channel) noexcept { implementation_->start_playing(channel & 0x0F); }

bool Engine::listens_to(int channel) const noexcept {
  return implementation_->decoder.listens_to(channel, static_cast<int>(values()[Param::midi_channel]));
}

const MpeZones& Engine::zones() const noexcept { return implementation_->channels.zones(); }

void Engine::release_all() noexcept {
  auto& self = *implementation_;
  for (int channel = 0; channel < midi::channel_count; ++channel) self.keyboard.lift_keys(channel);
  self.decoder.let_go();
  self.take_change();
}

void Engine::lift_pedal(std::uint8_t controller) noexcept {
  auto& self = *implementation_;
  if (controller == midi::sustain) self.keyboard.set_sustain(-1);
  if (controller == midi::sostenuto) self.keyboard.set_sostenuto(false);
  if (controller == midi::soft_pedal) self.keyboard.set_soft_pedal(0);
  self.take_change();
}

void Engine::panic() noexcept {
  implementation_->decoder.let_go();
  implementation_->silence();
}

void Engine::process(float* left, float* right, std::size_t frames, const float* input) noexcept {
  auto& self = *implementation_;
  const dsp::DenormalGuard guard;
  if (frames == 0) return;
  self.start_if_stopped();
  if (input != nullptr && self.chain.idle() && std::any_of(input, input + frames, [](float x) { return x != 0; })) {
    self.take_change();
  }
  self.keyboard.time_passes();
  // A host may also give both sides one buffer.
  if (right == left) right = nullptr;
  std::array<std::array<float, dsp::tick_frames>, 2> unconnected;
  self.clock.run(
      frames, [&] { self.tick(); },
      [&](std::size_t offset, int length) {
        self.render(left != nullptr ? left + offset : unconnected[0].data(),
                    right != nullptr ? right + offset : unconnected[1].data(), length,
                    input != nullptr ? input + offset : nullptr);
      });
}

EngineStatus Engine::status() const noexcept {
  const auto& self = *implementation_;
  return {.sounding_reeds = self.stopped ? 0 : self.chain.sounding_reeds(),
          .keys_down = self.stopped ? 0 : self.keyboard.keys_down(),
          .held_keys = self.stopped ? std::bitset<128>() : self.keyboard.held_notes(),
          .silent = self.stopped || self.chain.idle(),
          .latency_frames = self.chain.latency_frames(),
          .faults = self.chain.faults(),
          .strikes = self.keyboard.strikes(),
          .last_key = self.keyboard.last_key(),
          .last_velocity = self.keyboard.last_velocity(),
          .last_blow = self.keyboard.last_blow(),
          .pedal_value = self.keyboard.sustain_value(),
          .pedal_lift = self.keyboard.sustain_lift()};
}

}  // namespace reedbar
