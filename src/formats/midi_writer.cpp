#include "formats/midi_writer.hpp"

#include <algorithm>

#include "engine/midi.hpp"

namespace reedbar::formats {
namespace {

constexpr std::uint32_t written_ticks_per_quarter = 500;
constexpr std::uint32_t written_microseconds_per_quarter = 500'000;

std::string in_big_endian(std::size_t value, int length) {
  std::string bytes;
  while (length-- > 0) bytes += static_cast<char>(value >> (8 * length));
  return bytes;
}

std::string meta_bytes(char type, const std::string& body) {
  return std::string{'\0', '\xFF', type, static_cast<char>(body.size())} + body;
}

}  // namespace

MidiWriter::MidiWriter() : track_(meta_bytes(0x51, in_big_endian(written_microseconds_per_quarter, 3))) {}

void MidiWriter::add(std::uint32_t delay_ms, const std::array<std::uint8_t, 3>& message) {
  // Seven bits to a byte and at most four bytes, each but the last with its top bit set.
  const std::uint32_t ticks = std::min(delay_ms, 0x0FFFFFFFU);
  for (int shift = 21; shift > 0; shift -= 7) {
    if (ticks >> shift != 0) track_ += static_cast<char>(0x80 | ticks >> shift);
  }
  track_ += static_cast<char>(ticks & 0x7F);
  const std::uint8_t kind = midi::kind(message[0]);
  const bool is_short = kind == midi::program_change || kind == midi::channel_pressure;
  track_.append(message.begin(), message.end() - (is_short ? 1 : 0));
}

std::string MidiWriter::file() const {
  const std::string end_of_track = meta_bytes(0x2F, "");
  const std::string header = in_big_endian(0, 2) + in_big_endian(1, 2) + in_big_endian(written_ticks_per_quarter, 2);
  return "MThd" + in_big_endian(header.size(), 4) + header + "MTrk" +
         in_big_endian(track_.size() + end_of_track.size(), 4) + track_ + end_of_track;
}

}  // namespace reedbar::formats
