#include <array>
#include <cmath>
#include <cstdlib>

#include "engine/engine.hpp"
#include "formats/midi_file.hpp"
#include "text/input_error.hpp"

// Reads a file, and plays its messages into the engine with a few frames after each of the first.
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace reedbar;
  static Engine engine(48000);
  engine.reset();
  engine.set(Param::midi_volume, 1);
  double latest_seconds = 0;
  int blocks_left = 32;
  const auto play = [&](double seconds, std::span<const std::uint8_t> message) {
    if (seconds < latest_seconds) std::abort();
    latest_seconds = seconds;
    engine.midi(message);
    if (blocks_left-- <= 0) return;
    std::array<float, 24> left{};
    engine.process(left.data(), nullptr, left.size());
    for (const float sample : left) {
      if (!(std::abs(sample) < 4)) std::abort();
    }
  };
  try {
    formats::parse_midi_file({data, size}, "fuzz.mid").play({play});
  } catch (const text::InputError&) {
    return 0;
  }
  return 0;
}
