#include <fmt/core.h>
#include <malloc.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <functional>
#include <numeric>

#include "circuit/netlist/netlist.hpp"
#include "circuit/simulator.hpp"
#include "cli/commands.hpp"
#include "dsp/denormal_guard.hpp"
#include "dsp/units.hpp"
#include "effects/slot/circuit_slot.hpp"
#include "engine/engine.hpp"
#include "files/disk.hpp"
#include "files/preset.hpp"
#include "text/words.hpp"

namespace reedbar::cli {
namespace {

constexpr int sample_rate = 48000;
constexpr int block_frames = 64;
constexpr int blocks_per_second = sample_rate / block_frames;
constexpr int blocks_per_event = blocks_per_second / 6;
constexpr int runs = 5;

using Clock = std::chrono::steady_clock;

double nanoseconds_since(Clock::time_point start) {
  return std::chrono::duration<double, std::nano>(Clock::now() - start).count();
}

// Every run does the same work, so a block's least time is the one that nothing interrupted.
void report(const std::string& name, int blocks, const std::function<void()>& restart,
            const std::function<void(int)>& play) {
  std::vector<double> block_ns(blocks, INFINITY);
  for (int run = 0; run < runs; ++run) {
    restart();
    for (int block = 0; block < blocks; ++block) {
      const auto start = Clock::now();
      play(block);
      block_ns[block] = std::min(block_ns[block], nanoseconds_since(start));
    }
  }
  const double mean = std::reduce(block_ns.begin(), block_ns.end()) / blocks;
  const double worst = *std::max_element(block_ns.begin(), block_ns.end());
  constexpr double percent_per_ns = 100e-9 * blocks_per_second;
  fmt::print("{:34} {:9.1f} {:9.2f} {:9.2f} {:7.2f} {:7.2f}\n", name, mean / block_frames, mean / 1000, worst / 1000,
             mean * percent_per_ns, worst * percent_per_ns);
}

void print_heading(const char* title) {
  fmt::print("\n{:34} {:>9} {:>9} {:>9} {:>7} {:>7}\n", title, "ns/frame", "mean µs", "worst µs", "mean %", "worst %");
}

struct Case {
  const char* name;
  int keys;
  std::vector<const char*> settings = {};
  // What else happens, between the chords.
  std::function<void(Engine&, const ParameterValues&, int count)> event = {};
};

void move_every_knob(Engine& engine, const ParameterValues& start, int count) {
  for (const Parameter& row : parameters()) {
    if (row.kind != Kind::continuous) continue;
    engine.set(row.param, row.from_fader(std::abs(row.to_fader(start[row.param]) - (count % 2 == 0 ? 0.2F : 0))));
  }
}

void next_preset(Engine& engine, const ParameterValues& /*start*/, int count) {
  engine.set(files::factory_presets()[count % files::factory_presets().size()].values);
}

void time_case(const Case& played, int blocks) {
  ParameterValues values;
  values.set(Param::speaker, 1);
  for (const char* setting : played.settings) values.assign(setting);
  Engine engine(sample_rate);
  std::array<float, block_frames> left{}, right{};
  const auto restart = [&] {
    engine.reset();
    engine.set(values);
    engine.process(left.data(), right.data(), block_frames);
  };
  report(played.name, blocks, restart, [&](int block) {
    for (int i = 0; block % blocks_per_second == 0 && i < played.keys; ++i) {
      const auto key = static_cast<std::uint8_t>(33 + std::lround(i * 63. / (played.keys - 1)));
      engine.midi(std::array<std::uint8_t, 3>{0x80, key, 64});
      engine.midi(std::array<std::uint8_t, 3>{0x90, key, 100});
    }
    if (played.event && block % blocks_per_event == blocks_per_event / 2) {
      played.event(engine, values, block / blocks_per_event);
    }
    engine.process(left.data(), right.data(), block_frames);
  });
}

void time_circuit(std::string_view netlist, const std::string& name, int oversampling, int blocks) {
  circuit::Simulator simulator(circuit::read_netlist(netlist, name).circuit, {sample_rate, oversampling});
  std::vector<float> input(sample_rate);
  for (int i = 0; i < sample_rate; ++i) {
    const double turn = dsp::two_pi * i / sample_rate;
    input[i] = static_cast<float>(0.3 * std::sin(220 * turn) + 0.1 * std::sin(1330 * turn));
  }
  std::array<float, block_frames> volts{};
  const dsp::DenormalGuard guard;
  report(
      fmt::format("{}, {}×", text::printable(name), simulator.oversampling()), blocks, [&] { simulator.reset(); },
      [&](int block) {
        std::copy_n(&input[block % blocks_per_second * block_frames], block_frames, volts.begin());
        simulator.process(volts.data(), block_frames);
      });
}

void time_making_an_engine() {
  const auto heap_bytes = [] { return static_cast<double>(::mallinfo2().uordblks + ::mallinfo2().hblkhd); };
  const double bytes_before = heap_bytes();
  const auto start = Clock::now();
  const Engine engine(sample_rate);
  fmt::print("An instrument is ready in {:.1f} ms, and takes {:.1f} MB.\n", nanoseconds_since(start) / 1e6,
             (heap_bytes() - bytes_before) / 1e6);
}

}  // namespace

int bench(const BenchOptions& options) {
  const int blocks = static_cast<int>(options.seconds * blocks_per_second);
  fmt::print("{} code at {} Hz. Times are for a block of {} frames, and percentages of its period.\n",
             dsp::isa_name(dsp::best_isa()), sample_rate, block_frames);
  if (options.netlists.empty()) {
    time_making_an_engine();
    print_heading("Keys struck together each second");
    const std::vector whole_rig{"drive_on=1", "circuit=fuzz", "tube_on=1", "reverb_mix=0.3", "width=1"};
    const Case cases[] = {{"silent", 0},
                          {"12 notes", 12},
                          {"64 notes", 64},
                          {"64 notes, every knob moves", 64, {}, move_every_knob},
                          {"64 notes, overdrive, tube", 64, {"drive_on=1", "tube_on=1"}},
                          {"64 notes, each preset in turn", 64, {}, next_preset},
                          {"64 notes, whole rig", 64, whole_rig},
                          {"the same, every knob moves", 64, whole_rig, move_every_knob}};
    for (const Case& played : cases) time_case(played, blocks);
  }
  print_heading("Circuits");
  for (const std::filesystem::path file : options.netlists) {
    time_circuit(files::read_bytes(file, circuit::max_netlist_bytes), file.filename(), options.oversampling, blocks);
  }
  const auto names = parameter(Param::circuit).choices;
  for (int i = effects::user_circuit + 1; options.netlists.empty() && i < std::ssize(names); ++i) {
    time_circuit(effects::built_in_netlist(i), std::string(names[i]), options.oversampling, blocks);
  }
  return 0;
}

}  // namespace reedbar::cli
