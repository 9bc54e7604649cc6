// Plays each case that is named, between two lines that tell scripts/count-neon when to count. A case is a number of
// keys, `rig` for 64 with the overdrive and the tube preamp, or a pedal of the library.

#include <array>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <exception>
#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

#include "circuit/library.hpp"
#include "circuit/netlist/netlist.hpp"
#include "circuit/simulator.hpp"
#include "dsp/units.hpp"
#include "engine/engine.hpp"
#include "engine/midi.hpp"

namespace {

using namespace reedbar;

constexpr int sample_rate = 48000;
constexpr int block_frames = 64;

void count(const std::string& name, int blocks, const std::function<void(int block)>& play) {
  const std::string ending = "Counted\t" + std::to_string(blocks * block_frames) + "\t" + name;
  std::puts("Counting");
  std::fflush(stdout);
  for (int block = 0; block < blocks; ++block) play(block);
  std::puts(ending.c_str());
  std::fflush(stdout);
}

// The first quarter second of the chord.
void count_piano(int keys, bool with_rig) {
  static Engine engine(sample_rate);
  std::array<float, block_frames> left{}, right{};
  engine.reset();
  engine.set(Param::speaker, 1);
  for (const Param unit : {Param::drive_on, Param::tube_on}) engine.set(unit, with_rig ? 1 : 0);
  for (int i = 0; i < keys; ++i) {
    const auto key = static_cast<std::uint8_t>(33 + (keys > 1 ? i * 63 / (keys - 1) : 0));
    engine.midi(std::array{midi::note_on, key, std::uint8_t{100}});
  }
  count(std::to_string(keys) + (with_rig ? " notes, overdrive and tube preamp" : " notes"),
        sample_rate / 4 / block_frames, [&](int) { engine.process(left.data(), right.data(), block_frames); });
}

// The first 20 ms of the two tones that `reedbar bench` plays.
void count_pedal(const std::string& name) {
  const std::string_view netlist = circuit::library_netlist(name);
  if (netlist.empty()) throw std::runtime_error("'" + name + "' is not a number of keys, 'rig' or a library pedal");
  circuit::Simulator simulator(circuit::read_netlist(netlist, name).circuit, {.sample_rate = sample_rate});
  constexpr int frames = sample_rate / 50;
  std::vector<float> volts(frames);
  for (int i = 0; i < frames; ++i) {
    const double turn = dsp::two_pi * i / sample_rate;
    volts[i] = static_cast<float>(0.3 * std::sin(220 * turn) + 0.1 * std::sin(1330 * turn));
  }
  count(name + ", " + std::to_string(simulator.oversampling()) + "×", frames / block_frames,
        [&](int block) { simulator.process(&volts[block * block_frames], block_frames); });
}

}  // namespace

int main(int argc, char** argv) try {
  for (const std::string& word : std::vector<std::string>(argv + 1, argv + argc)) {
    if (word == "rig") {
      count_piano(64, true);
    } else if (!word.empty() && word.size() <= 2 && word.find_first_not_of("0123456789") == std::string::npos) {
      count_piano(std::stoi(word), false);
    } else {
      count_pedal(word);
    }
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
