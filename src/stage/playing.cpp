#include "stage/playing.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>

#include "stage/audio/engine_handle.hpp"
#include "stage/commands/dispatcher.hpp"
#include "stage/commands/feedback.hpp"
#include "stage/controls/controllers.hpp"
#include "text/input_error.hpp"

namespace reedbar::stage {
namespace {

Message description(const Parameter& row) {
  Message message =
      message_at("/describe", {std::string(row.id), std::string(row.name), std::string(group_info(row.group).id),
                               row.minimum, row.maximum, row.default_value, std::string(unit_symbol(row.unit))});
  for (const std::string_view choice : row.choices) message.arguments.emplace_back(std::string(choice));
  return message;
}

std::uint8_t data_byte(const Request& request, std::size_t index, std::string_view what) {
  return static_cast<std::uint8_t>(request.whole(index, what, 0, midi::max_data));
}

// Out of range it is clamped, not refused: a release or a lifted pedal must get through.
std::uint8_t amount(const Request& request, std::size_t index) {
  return static_cast<std::uint8_t>(std::lround(std::clamp<float>(request.number(index), 0, midi::max_data)));
}

// On the channel that the keyboards are heard on, so that their mappings apply.
std::uint8_t status_byte(std::uint8_t kind, const EngineHandle& engine) {
  return static_cast<std::uint8_t>(kind | std::max(0, static_cast<int>(engine.values()[Param::midi_channel]) - 1));
}

MidiBytes checked(MidiBytes message) {
  const std::uint8_t kind = midi::kind(message[0]);
  if (kind == midi::program_change || kind == midi::channel_pressure) message[2] = 0;
  if (message[0] < midi::note_off || message[1] > midi::max_data || message[2] > midi::max_data) {
    throw text::InputError("it is not a MIDI message: the bytes are port, status, data and data");
  }
  return message;
}

/// Gives each connection that plays a source of its own, while there are any left.
class ConnectionSources {
 public:
  MidiSource of(const Peer& peer) {
    if (!peer.is_connection()) return midi_source::osc;
    auto* seat = std::ranges::find(peers_, &peer);
    if (seat == peers_.end()) seat = std::ranges::find(peers_, nullptr);
    if (seat == peers_.end()) return midi_source::osc;
    *seat = &peer;
    return static_cast<MidiSource>(midi_source::first_connection + (seat - peers_.begin()));
  }

  void forget(const Peer& peer) { std::ranges::replace(peers_, &peer, nullptr); }

 private:
  std::array<const Peer*, midi_source::max_connections> peers_{};
};

}  // namespace

void add_parameter_commands(Dispatcher& dispatcher, EngineHandle& engine) {
  for (const Parameter& row : parameters()) {
    dispatcher.add(std::string("/param/").append(row.id), {0, 1}, [&engine, &row](const Request& request) {
      if (request.size() == 0) return request.reply(parameter_message(row, engine.values()[row.param]));
      engine.set(row.param, request.is_text(0) ? row.parse(request.text(0)) : request.number(0));
    });
    dispatcher.add(std::string("/fader/").append(row.id), {0, 1}, [&engine, &row](const Request& request) {
      if (request.size() == 0) return request.reply(fader_message(row, engine.values()[row.param]));
      engine.set(row.param, row.from_fader(request.number(0)));
    });
  }
  dispatcher.add_trigger("/describe", [](const Request& request) {
    for (const Parameter& row : parameters()) request.reply(description(row));
  });
}

void add_playing_commands(Dispatcher& dispatcher, EngineHandle& engine, Controllers& controllers) {
  const auto sources = std::make_shared<ConnectionSources>();
  const auto play = [&engine, &controllers, sources](const Request& request, const MidiBytes& message) {
    const MidiSource source = sources->of(*request.peer());
    if (!controllers.take({message, source})) engine.play(message, source);
  };
  // Notes keep to one channel, so that each is released where it was struck whatever `midi_channel` does meanwhile.
  dispatcher.add("/note_on", {2, 2}, [play](const Request& request) {
    play(request, {midi::note_on, data_byte(request, 0, "key"), amount(request, 1)});
  });
  dispatcher.add("/note_off", {1, 2}, [play](const Request& request) {
    const std::uint8_t velocity = request.size() > 1 ? amount(request, 1) : midi::neutral_release_velocity;
    play(request, {midi::note_off, data_byte(request, 0, "key"), velocity});
  });
  dispatcher.add("/cc", {2, 2}, [play, &engine](const Request& request) {
    play(request, {status_byte(midi::control_change, engine), data_byte(request, 0, "CC number"), amount(request, 1)});
  });
  dispatcher.add("/midi", {1, 1}, [play](const Request& request) {
    const MidiBytes message = checked(request.midi(0));
    // Clock and sensing mean nothing to a piano.
    if (midi::kind(message[0]) <= midi::pitch_bend) play(request, message);
  });
  dispatcher.add_trigger("/release", [&engine, sources](const Request& request) {
    engine.release(sources->of(*request.peer()));
    sources->forget(*request.peer());
  });
  dispatcher.add_trigger("/panic", [&engine](const Request& /*request*/) { engine.panic(); });
}

}  // namespace reedbar::stage
