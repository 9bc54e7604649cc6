#include "stage/take.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>
#include <vector>

#include "engine/midi.hpp"
#include "formats/midi_writer.hpp"

namespace reedbar::stage {
namespace {

constexpr std::uint32_t last_chord_ms = 2000;  // For keys that are still down.

bool strikes_a_key(const MidiBytes& message) { return midi::kind(message[0]) == midi::note_on && message[2] > 0; }

}  // namespace

void Take::add(double seconds, const MidiBytes& message) {
  const std::scoped_lock lock(mutex_);
  const std::int64_t now_ms = std::llround(seconds * 1000);
  const auto delay_ms =
      static_cast<std::uint32_t>(std::clamp<std::int64_t>(now_ms - std::exchange(last_ms_, now_ms), 0, max_pause_ms));
  events_.push_back({events_.empty() ? 0 : delay_ms, message});
  channels_.set(midi::channel(message[0]));
  length_ms_ += events_.back().delay_ms;
  while (!events_.empty() &&
         (length_ms_ > max_length_ms || events_.size() > max_messages || !strikes_a_key(events_.front().bytes))) {
    drop_oldest();
  }
}

void Take::interrupt() {
  const std::scoped_lock lock(mutex_);
  for (std::size_t channel = 0; channel < channels_.size() && !events_.empty(); ++channel) {
    if (!channels_[channel]) continue;
    for (const std::uint8_t mode : {midi::all_notes_off, midi::reset_controllers}) {
      events_.push_back({0, {static_cast<std::uint8_t>(midi::control_change | channel), mode, 0}});
    }
  }
  channels_.reset();
}

bool Take::empty() const {
  const std::scoped_lock lock(mutex_);
  return events_.empty();
}

double Take::seconds() const {
  const std::scoped_lock lock(mutex_);
  return length_ms_ / 1000.;
}

std::string Take::midi_file() const {
  std::unique_lock lock(mutex_);
  const std::deque<Event> events = events_;
  const std::vector<MidiBytes> settings = settings_.messages();
  lock.unlock();

  formats::MidiWriter writer;
  for (const MidiBytes& setting : settings) writer.add(0, setting);
  std::set<MidiBytes> releases;
  for (const auto& [delay_ms, bytes] : events) {
    writer.add(delay_ms, bytes);
    const auto status = static_cast<std::uint8_t>(midi::note_off | midi::channel(bytes[0]));
    const MidiBytes release{status, bytes[1], midi::neutral_release_velocity};
    if (strikes_a_key(bytes)) {
      releases.insert(release);
    } else if (midi::kind(bytes[0]) <= midi::note_on) {
      releases.erase(release);
    }
  }
  std::uint32_t delay_ms = last_chord_ms;
  for (const MidiBytes& release : releases) writer.add(std::exchange(delay_ms, 0), release);
  return writer.file();
}

void Take::drop_oldest() {
  settings_.add(events_.front().bytes);
  events_.pop_front();
  if (!events_.empty()) length_ms_ -= std::exchange(events_.front().delay_ms, 0);
}

}  // namespace reedbar::stage
