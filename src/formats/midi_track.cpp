#include "formats/midi_track.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "engine/midi.hpp"

namespace reedbar::formats {
namespace {

constexpr std::uint8_t meta_event = 0xFF;

// A tuning of 127 single notes takes 517. Longer messages are other instruments' sounds.
constexpr std::size_t longest_exclusive_bytes = 1024;

struct Unreadable {
  const char* cause;
};

}  // namespace

TrackReader::TrackReader(std::string_view body, int track) : rest_(body), event_{.track = track} { next(); }

void TrackReader::next() {
  std::uint64_t last_whole_tick = event_.tick;
  try {
    while (!read_event()) last_whole_tick = event_.tick;
  } catch (const Unreadable& error) {
    damage_ = error.cause;
    event_.tick = last_whole_tick;  // A damaged delay may be hours long.
    event_.kind = TrackEvent::Kind::end;
  }
}

std::string TrackReader::flaw() const {
  if (damage_ != nullptr) return std::string(damage_) + "; it plays up to there";
  if (skipped_status_ == meta_event) return "a tempo makes no sense, and is skipped";
  if (skipped_status_ == 0) return "";
  return fmt::format("message {:02X} does not belong in a file, and is skipped", skipped_status_);
}

std::string_view TrackReader::take(std::size_t count) {
  if (count > rest_.size()) throw Unreadable{"it is cut short"};
  const std::string_view taken = rest_.substr(0, count);
  rest_.remove_prefix(count);
  return taken;
}

std::uint8_t TrackReader::take_data() {
  const std::uint8_t byte = take_byte();
  if (byte > midi::max_data) throw Unreadable{"a message lacks its data"};
  return byte;
}

std::uint32_t TrackReader::take_variable_length() {
  std::uint32_t value = 0;
  for (int i = 0; i < 4; ++i) {
    const std::uint8_t byte = take_byte();
    value = value << 7 | (byte & 0x7FU);
    if (byte < 0x80) return value;
  }
  throw Unreadable{"a length runs past four bytes"};
}

bool TrackReader::read_event() {
  event_.tick += take_variable_length();
  // Many writers carry running status across meta and system events, so it is never cancelled.
  const bool running = !rest_.empty() && (rest_[0] & 0x80) == 0;
  const std::uint8_t status = running ? running_status_ : take_byte();
  if (status == 0) throw Unreadable{"data comes before any status byte"};
  if (status == meta_event) return read_meta_event();
  if (status == midi::system_exclusive || status == midi::end_of_exclusive) return read_exclusive(status);
  if (status > midi::system_exclusive) {
    take(status == 0xF2 ? 2 : status == 0xF1 || status == 0xF3 ? 1 : 0);
    if (skipped_status_ == 0) skipped_status_ = status;
    return false;
  }
  running_status_ = status;
  const bool one_data_byte = (status & 0xE0) == 0xC0;
  const std::uint8_t first = take_data();
  event_.bytes = {status, first, one_data_byte ? std::uint8_t{0} : take_data()};
  event_.kind = TrackEvent::Kind::message;
  return true;
}

bool TrackReader::read_meta_event() {
  constexpr std::uint8_t end_of_track = 0x2F, set_tempo = 0x51;
  const std::uint8_t type = take_byte();
  const std::string_view data = take(take_variable_length());
  event_.kind = type == end_of_track ? TrackEvent::Kind::end : TrackEvent::Kind::tempo;
  if (type != set_tempo) return type == end_of_track;
  if (data.size() != 3 || data.find_first_not_of('\0') == std::string_view::npos) {
    if (skipped_status_ == 0) skipped_status_ = meta_event;
    return false;
  }
  std::copy(data.begin(), data.end(), event_.bytes.begin());
  return true;
}

// A message starts in an F0 event, and may go on in F7 events. An F7 event may also hold a whole one.
bool TrackReader::read_exclusive(std::uint8_t status) {
  const std::string_view data = take(take_variable_length());
  std::vector<std::uint8_t>& message = unfinished_exclusive_;
  if (status == midi::system_exclusive) {
    message.assign(1, status);
  } else if (data.starts_with(static_cast<char>(midi::system_exclusive))) {
    message.clear();
  } else if (message.empty()) {
    return false;
  }
  if (message.size() + data.size() > longest_exclusive_bytes) {
    message.clear();
    return false;
  }
  message.insert(message.end(), data.begin(), data.end());
  if (message.back() != midi::end_of_exclusive) return false;
  event_.exclusive = std::exchange(message, {});
  event_.kind = TrackEvent::Kind::exclusive;
  return true;
}

}  // namespace reedbar::formats
