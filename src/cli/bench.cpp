#include <fmt/core.h>
#include <malloc.h>

#include <optional>

#include "circuit/netlist/netlist.hpp"
#include "circuit/simulator.hpp"
#include "cli/commands.hpp"
#include "cli/timed_player.hpp"
#include "dsp/denormal_guard.hpp"
#include "dsp/units.hpp"
#include "effects/slot/circuit_slot.hpp"
#include "files/disk.hpp"
#include "formats/preset.hpp"
#include "server/doctor/findings.hpp"
#include "text/words.hpp"

namespace reedbar::cli {
namespace {

using namespace timing;

void print_heading(const char* title) {
  fmt::print("\n{:34} {:>9} {:>8} {:>7} {:>10} {:>9} {:>8}\n", title, "ns/frame", "mean µs", "mean %", "dearest %",
             "99.9th %", "worst %");
}

double percent_of_period(double ns) { return 100e-9 * blocks_per_second * ns; }

BlockCost print_row(std::string_view name, BlockCost cost) {
  fmt::print("{:34} {:9.1f} {:8.2f} {:7.2f} {:10.2f} {:9.2f} {:8.2f}\n", name, cost.mean_ns / block_frames,
             cost.mean_ns / 1000, percent_of_period(cost.mean_ns), percent_of_period(cost.dearest_ns),
             percent_of_period(cost.percentile_ns), percent_of_period(cost.worst_ns));
  return cost;
}

void time_making_an_engine(int rate) {
  const auto heap_bytes = [] { return static_cast<double>(::mallinfo2().uordblks + ::mallinfo2().hblkhd); };
  const double bytes_before = heap_bytes();
  std::optional<Engine> engine;
  const double seconds = server::seconds_for([&] { engine.emplace(rate); });
  fmt::print("At {} Hz an instrument is ready in {:.1f} ms, and takes {:.1f} MB.\n", rate, 1000 * seconds,
             (heap_bytes() - bytes_before) / 1e6);
}

void time_chords(int blocks) {
  const auto piano_with = [](std::initializer_list<Param> switched_on) {
    ParameterValues values;
    values.set(Param::speaker, 1);
    for (const Param param : switched_on) values.set(param, 1);
    return values;
  };
  const ParameterValues piano = piano_with({});
  TimedPlayer player;
  print_heading("Keys struck together each second");
  print_row("silent", player.repeat({.keys = 0}, piano, blocks));
  print_row("12 notes", player.repeat({.keys = 12}, piano, blocks));
  print_row("15 MPE notes, still", player.mpe(piano, blocks, false));
  print_row("15 MPE notes, bending apart", player.mpe(piano, blocks, true));
  const BlockCost plain = print_row("64 notes", player.repeat({}, piano, blocks));
  print_row("64 notes, at full force", player.repeat({.velocity = midi::max_data}, piano, blocks));
  const BlockCost corrected = print_row("64 notes, mlp", player.repeat({}, piano_with({Param::mlp}), blocks));
  const BlockCost moving = print_row("64 notes, every knob moves", player.repeat({}, piano, blocks, true));
  print_row("64 notes, overdrive, tube", player.repeat({}, piano_with({Param::drive_on, Param::tube_on}), blocks));
  ParameterValues with_cabinet = piano;
  with_cabinet.assign("cabinet=4x12");
  print_row("64 notes, cabinet", player.repeat({}, with_cabinet, blocks));
  print_row("64 notes, whole rig", player.repeat({}, server::whole_rig(), blocks));
  print_row("the same, every knob moves", player.repeat({}, server::whole_rig(), blocks, true));
  fmt::print(
      "\nThe dearest block, in mean blocks of 64 notes: {:.1f} as they are struck, {:.1f} with mlp, {:.1f} with every "
      "knob moving.\n",
      plain.dearest_ns / plain.mean_ns, corrected.dearest_ns / plain.mean_ns, moving.dearest_ns / plain.mean_ns);
}

// A change of preset runs the old units beside the new, so it is set against the dearer of the two.
void time_presets() {
  struct Worst {
    double figure = 0;
    std::string change;
  };
  TimedPlayer player;
  const auto presets = formats::factory_presets();
  std::vector<double> ordinary_ns;
  print_heading("Presets, with 64 notes");
  for (const formats::Preset& preset : presets) {
    const BlockCost cost = player.repeat({}, preset.values, blocks_per_second);
    print_row(preset.name, cost);
    ordinary_ns.push_back(cost.mean_ns);
  }
  Worst longest, steepest;
  for (std::size_t from = 0; from < presets.size(); ++from) {
    for (std::size_t to = 0; to < presets.size(); ++to) {
      if (from == to) continue;
      const double ns = player.change(presets[from].values, presets[to].values).dearest_ns;
      const double ratio = ns / std::max(ordinary_ns[from], ordinary_ns[to]);
      const std::string change = presets[from].name + " to " + presets[to].name;
      if (ns > longest.figure) longest = {ns, change};
      if (ratio > steepest.figure) steepest = {ratio, change};
    }
  }
  fmt::print("\nThe dearest block in all {} changes of preset\n", presets.size() * (presets.size() - 1));
  fmt::print("  {:.2f} % of the period: {}\n", percent_of_period(longest.figure), longest.change);
  fmt::print("  {:.1f} mean blocks of the dearer preset: {}\n", steepest.figure, steepest.change);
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
  const BlockCost cost = time_blocks(
      blocks, [&] { simulator.reset(); },
      [&](int block) {
        std::copy_n(&input[block % blocks_per_second * block_frames], block_frames, volts.begin());
        simulator.process(volts.data(), block_frames);
      });
  print_row(fmt::format("{}, {}×", text::printable(name), simulator.oversampling()), cost);
}

}  // namespace

int bench(const BenchOptions& options) {
  const int blocks = static_cast<int>(options.seconds * blocks_per_second);
  fmt::print("{} code at {} Hz. Times are for a block of {} frames, and percentages of its period.\n",
             dsp::isa_name(dsp::best_isa()), sample_rate, block_frames);
  fmt::print(
      "Each case is played five times. The mean and the dearest take each block's least time; the 99.9th\n"
      "percentile and the worst take every time, with whatever interrupted it.\n");
  if (options.netlists.empty()) {
    fmt::print("\n");
    for (const int rate : {sample_rate, 4 * sample_rate}) time_making_an_engine(rate);
    time_chords(blocks);
    time_presets();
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
