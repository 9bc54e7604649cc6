#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "formats/midi_file.hpp"

namespace reedbar::test {

struct HeardMessage {
  double seconds;
  std::vector<std::uint8_t> bytes;
};

inline std::vector<HeardMessage> messages_of(const formats::Performance& performance) {
  std::vector<HeardMessage> heard;
  performance.play({[&](double seconds, std::span<const std::uint8_t> bytes) {
    heard.push_back({seconds, {bytes.begin(), bytes.end()}});
  }});
  return heard;
}

}  // namespace reedbar::test
