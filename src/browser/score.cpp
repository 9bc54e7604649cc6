#include "browser/score.hpp"

#include <array>
#include <cmath>

#include "engine/midi.hpp"
#include "text/input_error.hpp"

namespace reedbar::browser {

Score::Score(const formats::Performance& performance, ChannelSet channels, double sample_rate)
    : note_channels(performance.note_channels & channels), frames(std::llround(performance.seconds * sample_rate)) {
  if (performance.seconds > max_seconds) throw text::InputError("it lasts over an hour; `reedbar render` can play it");
  const auto add = [&](double seconds, std::size_t first, std::size_t size) {
    if (events.size() == max_events)
      throw text::InputError("it has over a million events; `reedbar render` can play it");
    events.push_back({std::llround(seconds * sample_rate), first, size});
  };
  const auto add_message = [&](double seconds, std::span<const std::uint8_t> message) {
    if (message[0] != midi::system_exclusive) {
      if (!channels[midi::channel(message[0])]) return;
      used_channels.set(midi::channel(message[0]));
    }
    add(seconds, bytes.size(), message.size());
    bytes.insert(bytes.end(), message.begin(), message.end());
  };
  const auto add_tempo = [&](const formats::TempoChange& tempo) {
    add(tempo.seconds, tempos.size(), 0);
    tempos.push_back(tempo);
  };
  performance.play({add_message, add_tempo});
}

ScoreCursor::ScoreCursor(const Score& score, Engine& engine) noexcept : score_(&score) {
  for (int channel = 0; engine.values()[Param::midi_channel] == 0 && channel < midi::channel_count; ++channel) {
    if (score.note_channels[channel]) engine.expect_notes_on(channel);
  }
}

void ScoreCursor::give(const Score::Event& event, Engine& engine) const noexcept {
  if (event.size > 0) return engine.midi(std::span(score_->bytes).subspan(event.first, event.size));
  engine.set_tempo(score_->tempos[event.first].quarters_per_minute, score_->tempos[event.first].quarters);
}

void ScoreCursor::hand_back(Engine& engine) const noexcept {
  constexpr std::uint8_t centre = 64;
  engine.release_all();
  for (int channel = 0; channel < midi::channel_count; ++channel) {
    if (!score_->used_channels[channel]) continue;
    const auto status = static_cast<std::uint8_t>(midi::control_change | channel);
    engine.midi(std::array{status, midi::reset_controllers, std::uint8_t{0}});
    engine.midi(std::array{status, midi::volume, midi::max_data});
    engine.midi(std::array{status, midi::pan, centre});
  }
}

}  // namespace reedbar::browser
