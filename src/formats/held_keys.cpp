#include "formats/held_keys.hpp"

#include <algorithm>
#include <utility>

#include "engine/midi.hpp"

namespace reedbar::formats {
namespace {

bool is_of_kind(const TrackEvent& event, std::uint8_t kind) {
  return event.kind == TrackEvent::Kind::message && midi::kind(event.bytes[0]) == kind;
}

bool is_strike(const TrackEvent& event) { return is_of_kind(event, midi::note_on) && event.bytes[2] != 0; }

bool is_release(const TrackEvent& event) {
  return is_of_kind(event, midi::note_off) || (is_of_kind(event, midi::note_on) && event.bytes[2] == 0);
}

bool lifts_all_keys(const TrackEvent& event) {
  return is_of_kind(event, midi::control_change) &&
         (event.bytes[1] == midi::all_sound_off || event.bytes[1] >= midi::all_notes_off);
}

}  // namespace

bool HeldKeys::Key::held() const noexcept {
  return std::ranges::any_of(tracks, [](int track) { return track != nobody; });
}

bool HeldKeys::Key::held_by(int track) const noexcept { return std::ranges::find(tracks, track) != tracks.end(); }

// The releases that end earlier notes. One that follows its own track's strike of a free key ends a note of no length.
void HeldKeys::find_releases(std::span<const TrackEvent> events) {
  for (const TrackEvent& event : events) {
    if (is_strike(event)) key_of(event).striker = event.track;
    if (!is_release(event)) continue;
    Key& key = key_of(event);
    const bool ends_earlier_note = key.held_by(event.track) || (key.held() && key.striker != event.track);
    if (ends_earlier_note && key.coming_release == nullptr) key.coming_release = &event;
  }
}

void HeldKeys::strike(const TrackEvent& event) {
  Key& key = key_of(event);
  key.striker = nobody;
  key.struck_at_tick = event.tick;
  auto* const free = std::ranges::find(key.tracks, nobody);
  if (!key.held_by(event.track) && free != key.tracks.end()) *free = event.track;
}

// Returns whether the key rises. A track may end a note that another began, but not at the tick where it begins.
bool HeldKeys::release(const TrackEvent& event) {
  Key& key = key_of(event);
  if (key.coming_release == &event) key.coming_release = nullptr;
  if (key.held_by(event.track)) {
    std::ranges::replace(key.tracks, event.track, nobody);
  } else if (key.struck_at_tick != event.tick) {
    key.tracks.fill(nobody);
  }
  return !key.held();
}

void HeldKeys::play(std::span<const TrackEvent> events, const Send& send) {
  find_releases(events);
  sent_.assign(events.size(), false);
  const auto pass_on = [&](const TrackEvent& event) {
    const auto index = static_cast<std::size_t>(&event - events.data());
    if (sent_[index]) return;
    sent_[index] = true;
    if (!is_release(event) || release(event)) send(event);
  };
  for (const TrackEvent& event : events) {
    if (is_strike(event)) {
      for (const Key& key : std::span(keys_).subspan(event.bytes[1] * std::size_t{16}, 16)) {
        if (key.coming_release != nullptr) pass_on(*key.coming_release);
      }
      strike(event);
    } else if (lifts_all_keys(event)) {
      for (std::size_t i = midi::channel(event.bytes[0]); i < keys_.size(); i += 16) keys_[i].tracks.fill(nobody);
    }
    pass_on(event);
  }
}

}  // namespace reedbar::formats
