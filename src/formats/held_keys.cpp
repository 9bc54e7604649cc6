#include "formats/held_keys.hpp"

#include <algorithm>
#include <tuple>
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

bool HeldKeys::Unison::holds_back(int its_track) const noexcept {
  return !waiting.empty() && waiting.back()->track == its_track;
}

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

// One track's All Notes Off ends earlier notes, not those that another track begins at its tick.
void HeldKeys::find_lifts(std::span<const TrackEvent> events) {
  lifts_.clear();
  int striker = nobody;
  for (const TrackEvent& event : events) {
    if (is_strike(event)) striker = event.track;
    if (lifts_all_keys(event) && event.track != striker) lifts_.push_back(&event);
  }
}

// Where several tracks strike one key, all wait for the last of them.
void HeldKeys::find_unisons(std::span<const TrackEvent> events) {
  for (const TrackEvent& event : events) {
    if (!is_strike(event)) continue;
    Unison& unison = unisons_[event.bytes[1]];
    if (unison.track != nobody && unison.track != event.track) unison.last_strike = &event;
    if (unison.track == nobody) unison.track = event.track;
  }
}

void HeldKeys::pass_on(const TrackEvent& event, const Send& send) {
  if (sent_[&event - first_event_]) return;
  sent_[&event - first_event_] = true;
  if (is_strike(event)) {
    for (const TrackEvent* lift : std::exchange(lifts_, {})) pass_on(*lift, send);
    for (const Key& key : std::span(keys_).subspan(event.bytes[1] * std::size_t{16}, 16)) {
      if (key.coming_release != nullptr) pass_on(*key.coming_release, send);
    }
    strike(event);
  } else if (lifts_all_keys(event)) {
    for (std::size_t i = midi::channel(event.bytes[0]); i < keys_.size(); i += 16) keys_[i].tracks.fill(nobody);
  }
  if (!is_release(event) || release(event)) send(event);
}

// The hardest blow lands last, and so sets the tone. Notes of no length end after it.
void HeldKeys::play_unison(Unison& unison, const Send& send) {
  std::ranges::stable_sort(unison.waiting, {}, [](const TrackEvent* event) {
    return std::tuple(!is_strike(*event), event->bytes[2], event->bytes[0]);
  });
  for (const TrackEvent* event : unison.waiting) pass_on(*event, send);
  unison = {};
}

void HeldKeys::play(std::span<const TrackEvent> events, const Send& send) {
  find_releases(events);
  find_lifts(events);
  find_unisons(events);
  first_event_ = events.data();
  sent_.assign(events.size(), false);
  for (const TrackEvent& event : events) {
    Unison* const unison = is_strike(event) || is_release(event) ? &unisons_[event.bytes[1]] : nullptr;
    if (unison != nullptr && unison->last_strike != nullptr) {
      unison->waiting.push_back(&event);
      if (&event == unison->last_strike) play_unison(*unison, send);
      continue;
    }
    if (unison != nullptr) unison->track = nobody;
    if (lifts_all_keys(event)) {  // It ends its own track's notes, so they cannot wait.
      for (Unison& earlier : unisons_) {
        if (earlier.holds_back(event.track)) play_unison(earlier, send);
      }
    }
    pass_on(event, send);
  }
}

}  // namespace reedbar::formats
