#include "formats/midi_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <utility>

#include "engine/mpe_zones.hpp"
#include "formats/midi_merge.hpp"
#include "text/input_error.hpp"

namespace reedbar::formats {
namespace {

constexpr std::size_t chunk_header_bytes = 8;
constexpr std::size_t max_warnings = 10;
constexpr std::size_t max_tracks = 0xFFFF;  // As many as a header can count.

std::uint32_t big_endian(std::string_view bytes) {
  std::uint32_t value = 0;
  for (const unsigned char byte : bytes) value = value << 8 | byte;
  return value;
}

// Removes a chunk from the front of `bytes` and returns its body, or as much of it as there is.
std::string_view take_chunk(std::string_view& bytes) {
  const std::string_view body = bytes.substr(chunk_header_bytes, big_endian(bytes.substr(4, 4)));
  bytes.remove_prefix(chunk_header_bytes + body.size());
  return body;
}

struct Header {
  std::uint32_t type;
  std::uint32_t track_count;
  TimeDivision division;
};

Header take_header(std::string_view& bytes, const std::string& file) {
  if (bytes.empty()) throw text::InputError({file}, "the file is empty");
  if (bytes.starts_with("RIFF") && bytes.find("RMID") == 8) {
    bytes.remove_prefix(std::min(bytes.find("MThd"), bytes.size()));
  }
  if (!bytes.starts_with("MThd")) {
    throw text::InputError({file}, "not a Standard MIDI File: it does not start with MThd");
  }
  const std::string_view body = bytes.size() >= chunk_header_bytes ? take_chunk(bytes) : "";
  if (body.size() < 6) throw text::InputError({file}, "the MIDI header is cut short");

  Header header{big_endian(body.substr(0, 2)), big_endian(body.substr(2, 2)), {}};
  if (header.type > 2) throw text::InputError({file}, fmt::format("MIDI file type {} is not 0, 1 or 2", header.type));
  const std::uint32_t division = big_endian(body.substr(4, 2));
  const bool smpte = division >= 0x8000;
  const std::uint32_t ticks = smpte ? division & 0xFF : division;
  if (ticks == 0) throw text::InputError({file}, "the MIDI header's time division is 0");
  if (smpte) {
    const std::uint32_t frames = 256 - (division >> 8);
    header.division = {0, 1 / (ticks * (frames == 29 ? 30000. / 1001 : frames))};
  } else {
    header.division = {ticks, 0.5 / ticks};  // 120 beats a minute.
  }
  return header;
}

struct Song {
  std::string bytes;
  Header header;
  std::vector<std::string_view> tracks;  // Within the bytes.

  /// Returns its length in seconds.
  double play(const Listener& listener, const std::function<void(const std::string&)>& warn) const {
    std::vector<TrackReader> readers;
    readers.reserve(tracks.size());
    for (const std::string_view body : tracks) readers.emplace_back(body, static_cast<int>(readers.size()));
    TrackMerger merger(header.division, listener);
    const std::size_t together = header.type == 2 ? 1 : readers.size();
    for (std::size_t i = 0; i < readers.size(); i += together) merger.play(std::span(readers).subspan(i, together));
    for (std::size_t i = 0; warn && i < readers.size(); ++i) {
      if (const std::string flaw = readers[i].flaw(); !flaw.empty()) warn(fmt::format("track {}: {}", i + 1, flaw));
    }
    return merger.seconds();
  }
};

// Notes which channels play, and which are MPE's.
class Survey {
 public:
  explicit Survey(Performance& performance) : performance_(performance) {}

  void operator()(double /*seconds*/, std::span<const std::uint8_t> message) {
    const int kind = midi::kind(message[0]), channel = midi::channel(message[0]);
    if (kind == midi::note_on && message[2] != 0) performance_.note_channels.set(channel);
    if (kind != midi::control_change) return;
    auto& [high, low] = chosen_[channel];
    if (message[1] == midi::registered_high) high = message[2];
    if (message[1] == midi::registered_low) low = message[2];
    if (message[1] == midi::unregistered_high || message[1] == midi::unregistered_low) low = 0;
    if (message[1] != midi::data_entry || high != 0 || low != midi::mpe_parameter) return;
    if (MpeZones zones; zones.configure(channel, message[2])) performance_.mpe_channels |= zones.channels();
  }

 private:
  Performance& performance_;
  std::array<std::pair<int, int>, midi::channel_count> chosen_{};  // Each channel's registered parameter.
};

std::string duration_in_words(double seconds) {
  const double whole = std::ceil(seconds);
  return fmt::format("{:.0f} h {:.0f} min {:.0f} s", std::floor(whole / 3600), std::floor(std::fmod(whole, 3600) / 60),
                     std::fmod(whole, 60));
}

}  // namespace

Performance parse_midi_file(std::string bytes, const std::string& file) {
  const auto song = std::make_shared<Song>();
  song->bytes = std::move(bytes);
  std::string_view rest = song->bytes;
  song->header = take_header(rest, file);
  while (rest.size() >= chunk_header_bytes) {
    const bool is_track = rest.starts_with("MTrk");
    const std::string_view body = take_chunk(rest);
    if (is_track) song->tracks.push_back(body);  // The standard has other chunks skipped.
    if (song->tracks.size() > max_tracks) {
      throw text::InputError({file}, fmt::format("it has more than the {} tracks that a MIDI file can", max_tracks));
    }
  }
  if (song->tracks.empty()) throw text::InputError({file}, "the MIDI file has no track");

  Performance performance{[song](const Listener& listener) { song->play(listener, nullptr); }};
  const auto warn = [&](const std::string& flaw) {
    if (performance.warnings.size() < max_warnings) {
      performance.warnings.push_back(text::located({file}, "warning: " + flaw));
    }
  };
  performance.seconds = song->play({Survey(performance)}, warn);
  if (performance.seconds > max_midi_hours * 3600) {
    throw text::InputError({file}, fmt::format("it lasts {}, and the limit is {} hours",
                                               duration_in_words(performance.seconds), max_midi_hours));
  }
  if (song->tracks.size() < song->header.track_count) {
    warn(fmt::format("the header promises {} tracks, and there are {}", song->header.track_count, song->tracks.size()));
  }
  if (!rest.empty()) warn("stray bytes after the last track are ignored");
  return performance;
}

}  // namespace reedbar::formats
