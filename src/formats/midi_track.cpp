#include "formats/midi_track.hpp"

#include <fmt/core.h>

#include <stdexcept>

namespace reedbar::formats {
namespace {

struct Unreadable : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class TrackReader {
 public:
  TrackReader(std::string_view body, std::vector<TrackEvent>& events) : rest_(body), events_(events) {}

  std::string read() {
    try {
      while (!ended_) read_event();
    } catch (const Unreadable& error) {
      flaw_ = std::string(error.what()) + "; it plays up to there";
      // The end follows the last whole event: a damaged delay may be hours long.
      tick_ = last_whole_tick_;
    }
    events_.push_back({tick_, TrackEvent::Kind::end, {}});
    return flaw_;
  }

 private:
  std::string_view take(std::size_t count) {
    if (count > rest_.size()) throw Unreadable("it is cut short");
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }

  std::uint8_t take_byte() { return static_cast<std::uint8_t>(take(1)[0]); }

  std::uint8_t take_data() {
    const std::uint8_t byte = take_byte();
    if (byte >= 0x80) throw Unreadable("a message lacks its data");
    return byte;
  }

  std::uint32_t take_variable_length() {
    std::uint32_t value = 0;
    for (int i = 0; i < 4; ++i) {
      const std::uint8_t byte = take_byte();
      value = value << 7 | (byte & 0x7FU);
      if (byte < 0x80) return value;
    }
    throw Unreadable("a length runs past four bytes");
  }

  void read_event() {
    tick_ += take_variable_length();
    // Many writers carry running status across meta and system events, so it is never cancelled.
    const bool running = !rest_.empty() && (rest_[0] & 0x80) == 0;
    const std::uint8_t status = running ? running_status_ : take_byte();
    if (status == 0) throw Unreadable("data comes before any status byte");
    if (status < 0xF0) {
      read_channel_message(status);
    } else if (status == 0xFF) {
      read_meta_event();
    } else if (status == 0xF0 || status == 0xF7) {
      take(take_variable_length());
    } else {
      take(status == 0xF2 ? 2 : status == 0xF1 || status == 0xF3 ? 1 : 0);
      if (flaw_.empty()) flaw_ = fmt::format("message {:02X} does not belong in a file, and is skipped", status);
    }
    last_whole_tick_ = tick_;
  }

  void read_channel_message(std::uint8_t status) {
    running_status_ = status;
    const bool one_data_byte = (status & 0xE0) == 0xC0;
    const std::uint8_t first = take_data();
    const std::uint8_t second = one_data_byte ? 0 : take_data();
    events_.push_back({tick_, TrackEvent::Kind::message, {status, first, second}});
  }

  void read_meta_event() {
    constexpr std::uint8_t end_of_track = 0x2F, set_tempo = 0x51;
    const std::uint8_t type = take_byte();
    const std::string_view data = take(take_variable_length());
    ended_ = type == end_of_track;
    if (type != set_tempo) return;
    if (data.size() == 3 && data.find_first_not_of('\0') != std::string_view::npos) {
      TrackEvent& tempo = events_.emplace_back(TrackEvent{tick_, TrackEvent::Kind::tempo, {}});
      std::copy(data.begin(), data.end(), tempo.bytes.begin());
    } else if (flaw_.empty()) {
      flaw_ = "a tempo makes no sense, and is skipped";
    }
  }

  std::string_view rest_;
  std::vector<TrackEvent>& events_;
  std::uint64_t tick_ = 0;
  std::uint64_t last_whole_tick_ = 0;
  std::uint8_t running_status_ = 0;
  bool ended_ = false;
  std::string flaw_;
};

}  // namespace

std::string read_track(std::string_view body, std::vector<TrackEvent>& events) {
  return TrackReader(body, events).read();
}

}  // namespace reedbar::formats
