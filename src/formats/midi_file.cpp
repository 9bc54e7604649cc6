#include "formats/midi_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/midi_track.hpp"
#include "text/input_error.hpp"

namespace reedbar::formats {
namespace {

constexpr std::size_t chunk_header_bytes = 8;
constexpr std::size_t max_warnings = 10;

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
  std::uint32_t ticks_per_quarter;  // 0 in SMPTE time, where tempo has no say.
  double seconds_per_tick;          // Until the first tempo.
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

  Header header{big_endian(body.substr(0, 2)), big_endian(body.substr(2, 2)), 0, 0};
  if (header.type > 2) throw text::InputError({file}, fmt::format("MIDI file type {} is not 0, 1 or 2", header.type));
  const std::uint32_t division = big_endian(body.substr(4, 2));
  const bool smpte = division >= 0x8000;
  const std::uint32_t ticks = smpte ? division & 0xFF : division;
  if (ticks == 0) throw text::InputError({file}, "the MIDI header's time division is 0");
  if (smpte) {
    const std::uint32_t frames = 256 - (division >> 8);
    header.seconds_per_tick = 1 / (ticks * (frames == 29 ? 30000. / 1001 : frames));
  } else {
    header.ticks_per_quarter = ticks;
    header.seconds_per_tick = 0.5 / ticks;  // 120 beats a minute.
  }
  return header;
}

// Plays the events together, after whatever the performance already holds.
void append_in_time(std::vector<TrackEvent>& events, const Header& header, Performance& performance) {
  std::stable_sort(events.begin(), events.end(), [](const auto& a, const auto& b) { return a.tick < b.tick; });
  double seconds_per_tick = header.seconds_per_tick;
  std::uint64_t tick = 0;
  const auto note_tempo = [&] {
    if (header.ticks_per_quarter == 0 || events.empty()) return;
    performance.tempos.push_back({performance.seconds, static_cast<double>(tick) / header.ticks_per_quarter,
                                  60 / (seconds_per_tick * header.ticks_per_quarter)});
  };
  note_tempo();
  for (const TrackEvent& event : events) {
    performance.seconds += static_cast<double>(event.tick - tick) * seconds_per_tick;
    tick = event.tick;
    if (event.kind == TrackEvent::Kind::message) performance.messages.push_back({performance.seconds, event.bytes});
    if (event.kind == TrackEvent::Kind::tempo && header.ticks_per_quarter != 0) {
      seconds_per_tick =
          1e-6 * (event.bytes[0] << 16 | event.bytes[1] << 8 | event.bytes[2]) / header.ticks_per_quarter;
      note_tempo();
    }
  }
  events.clear();
}

}  // namespace

Performance parse_midi_file(std::string_view bytes, const std::string& file) {
  const Header header = take_header(bytes, file);
  Performance performance;
  const auto warn = [&](const std::string& flaw) {
    if (performance.warnings.size() < max_warnings) {
      performance.warnings.push_back(text::located({file}, "warning: " + flaw));
    }
  };

  std::vector<TrackEvent> events;
  std::uint32_t tracks = 0;
  while (bytes.size() >= chunk_header_bytes) {
    const bool is_track = bytes.starts_with("MTrk");
    const std::string_view body = take_chunk(bytes);
    if (!is_track) continue;  // The standard has other chunks skipped.
    ++tracks;
    if (const std::string flaw = read_track(body, events); !flaw.empty()) {
      warn(fmt::format("track {}: {}", tracks, flaw));
    }
    if (header.type == 2) append_in_time(events, header, performance);
  }
  append_in_time(events, header, performance);

  if (tracks == 0) throw text::InputError({file}, "the MIDI file has no track");
  if (performance.seconds > max_midi_hours * 3600) {
    throw text::InputError(
        {file}, fmt::format("it lasts {:.0f} hours, and the limit is {}", performance.seconds / 3600, max_midi_hours));
  }
  if (tracks < header.track_count) {
    warn(fmt::format("the header promises {} tracks, and there are {}", header.track_count, tracks));
  }
  if (!bytes.empty()) warn("stray bytes after the last track are ignored");
  return performance;
}

}  // namespace reedbar::formats
