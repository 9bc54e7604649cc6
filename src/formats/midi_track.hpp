#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace reedbar::formats {

struct TrackEvent {
  enum class Kind : std::uint8_t { message, exclusive, tempo, end };

  std::uint64_t tick = 0;
  int track = 0;
  Kind kind = Kind::end;
  std::array<std::uint8_t, 3> bytes{};       // The message, or microseconds a quarter note, high byte first.
  std::vector<std::uint8_t> exclusive = {};  // From F0 to F7.
};

/// Goes through the body of one MTrk chunk, as far as it can be read. The last event is always an end.
class TrackReader {
 public:
  /// Starts at the first event. The body outlives it.
  TrackReader(std::string_view body, int track);

  TrackEvent& event() noexcept { return event_; }
  void next();

  /// The first thing that was wrong with the track so far, or what ended it early; or "".
  std::string flaw() const;

 private:
  std::string_view take(std::size_t count);
  std::uint8_t take_byte() { return static_cast<std::uint8_t>(take(1)[0]); }
  std::uint8_t take_data();
  std::uint32_t take_variable_length();

  // Each returns whether it has made an event.
  bool read_event();
  bool read_meta_event();
  bool read_exclusive(std::uint8_t status);

  std::string_view rest_;
  TrackEvent event_;
  std::vector<std::uint8_t> unfinished_exclusive_;
  const char* damage_ = nullptr;
  std::uint8_t skipped_status_ = 0;
  std::uint8_t running_status_ = 0;
};

}  // namespace reedbar::formats
