#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "support/paths.hpp"
#include "support/scratch.hpp"

// Small files of each kind that a patch can hold, whose sound tells them apart.
namespace reedbar::test {

/// 16-bit mono.
inline std::string wav_bytes(const std::vector<std::int16_t>& samples, std::uint32_t sample_rate = 48000) {
  const auto number = [](std::size_t value, int bytes) {
    std::string out;
    for (int i = 0; i < bytes; ++i) out += static_cast<char>(value >> (8 * i));
    return out;
  };
  std::string data;
  for (const std::int16_t sample : samples) data += number(static_cast<std::uint16_t>(sample), 2);
  return "RIFF" + number(36 + data.size(), 4) + "WAVEfmt " + number(16, 4) + number(1, 2) + number(1, 2) +
         number(sample_rate, 4) + number(2 * sample_rate, 4) + number(2, 2) + number(16, 2) + "data" +
         number(data.size(), 4) + data;
}

/// An impulse response whose two taps cancel at 1 kHz.
inline std::string notch_wav() {
  std::vector<std::int16_t> taps(25);
  taps.front() = taps.back() = 9000;
  return wav_bytes(taps);
}

inline std::string other_voicing() { return contents(source_path("tests/calibration/data/format-1.toml")); }

inline const std::string quarter_tone_scale = "Quarter tones\n1\n50.0\n";
inline const std::string a_at_400_hz_mapping = "0\n0\n127\n69\n69\n400\n0\n";

/// Far too heavy for any machine at 192 kHz.
inline std::string heavy_netlist() {
  std::string stages = ".input n0\n.output n24\n.oversample 8\nV1 vcc 0 9\n";
  for (int i = 1; i <= 24; ++i) {
    const std::string n = std::to_string(i);
    for (const char letter : std::string_view("C# n@ b# 100n\nRF# b# n# 470k\nRC# vcc n# 10k\nQ# n# b# 0 2N3904\n")) {
      stages += letter == '#' ? n : letter == '@' ? std::to_string(i - 1) : std::string(1, letter);
    }
  }
  return stages;
}

}  // namespace reedbar::test
