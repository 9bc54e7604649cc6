// Times the plugin beside two sample players on the same notes, and the presets and cabinets against the same
// yardstick. It takes a soundfont, and needs LV2_PATH.

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <functional>
#include <memory>
#include <numeric>
#include <random>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "dsp/convolver.hpp"
#include "formats/preset.hpp"
#include "instruments.hpp"
#include "server/doctor/stopwatch.hpp"

namespace {

using namespace reedbar;
using namespace reedbar::benchmark;

using Maker = std::function<Instrument()>;

/// Each block's least time, in nanoseconds a frame.
std::vector<double> block_costs(const Maker& make, int key_count, int seconds = 4) {
  std::vector<int> keys(key_count);
  for (int i = 0; i < key_count; ++i) keys[i] = 33 + static_cast<int>(std::lround(i * 63. / (key_count - 1)));
  Instrument play;
  std::vector<double> costs = server::least_block_seconds(
      seconds * blocks_per_second, [&] { play = make(); },
      [&](int block) { play(std::span(keys).first(block % blocks_per_second == 0 ? keys.size() : 0)); });
  for (double& cost : costs) cost *= 1e9 / block_frames;
  return costs;
}

double mean(const std::vector<double>& costs) {
  return std::reduce(costs.begin(), costs.end()) / static_cast<double>(costs.size());
}

void print_samplers(LilvWorld* world, const Maker& mda, const char* soundfont, double yardstick_ns) {
  std::printf("| Case | Reedbar | mda EPiano (32 voices at most) | FluidSynth |\n|---|---|---|---|\n");
  const auto row = [&](const char* name, int keys, const Settings& settings) {
    std::printf("| %s |", name);
    for (const Maker& make : {Maker([&] { return lv2_instrument(world, "urn:reedbar:piano", settings); }), mda,
                              Maker([&] { return fluid_instrument(soundfont); })}) {
      const double ns = mean(block_costs(make, keys));
      std::printf(" %.1f (%.2f) |", ns, ns / yardstick_ns);
    }
    std::printf("\n");
  };
  row("Silent", 0, {{"speaker", 1}});
  row("12 notes", 12, {{"speaker", 1}});
  row("32 notes", 32, {{"speaker", 1}});
  row("64 notes", 64, {{"speaker", 1}});
  row("64 notes, overdrive and tube preamp", 64, {{"speaker", 1}, {"drive_on", 1}, {"tube_on", 1}});
}

void print_presets(double yardstick_ns) {
  std::vector<std::pair<double, const char*>> costs;
  for (const formats::Preset& preset : formats::factory_presets()) {
    const double ns = mean(block_costs([&] { return engine_instrument(preset.values); }, 64, 2));
    costs.emplace_back(ns, preset.name.c_str());
  }
  const auto [cheapest, dearest] = std::minmax_element(costs.begin(), costs.end());
  std::printf("\n| Factory preset, with 64 notes | Cost |\n|---|---|\n");
  for (const auto& [rank, cost] : {std::pair{"cheapest", *cheapest}, std::pair{"dearest", *dearest}}) {
    std::printf("| The %s: %s | %.1f (%.2f) |\n", rank, cost.second, cost.first, cost.first / yardstick_ns);
  }
}

/// Noise stands in for a recording: only the length changes the cost.
Parts cabinet_of(double seconds) {
  std::vector<float> response(static_cast<std::size_t>(seconds * sample_rate));
  std::minstd_rand random(1);
  std::ranges::generate(response, [&] { return std::uniform_real_distribution(-0.01F, 0.01F)(random); });
  return {.cabinet = std::make_shared<dsp::Convolver>(response)};
}

void print_cabinets(double yardstick_ns) {
  const auto costs_with = [](const char* cabinet, const Parts& parts) {
    ParameterValues values;
    values.assign(cabinet);
    return block_costs([&] { return engine_instrument(values, parts); }, 12);
  };
  const std::vector<double> without = costs_with("cabinet=Off", {});
  std::printf("\n| Cabinet's response | Added to 12 notes | In its dearest block |\n|---|---|---|\n");
  const auto row = [&](const char* name, const char* cabinet, const Parts& parts) {
    std::vector<double> added = costs_with(cabinet, parts);
    std::ranges::transform(added, without, added.begin(), std::minus<>{});
    // The first block also starts the engine, which clears the cabinet.
    const double dearest = *std::max_element(added.begin() + 1, added.end());
    std::printf("| %s | %.1f (%.2f) | %.1f (%.2f) |\n", name, mean(added), mean(added) / yardstick_ns, dearest,
                dearest / yardstick_ns);
  };
  row("Built in, 42 ms", "cabinet=4x12", {});
  row("A file of 0.2 s", "cabinet=File", cabinet_of(0.2));
  row("A file of 1 s", "cabinet=File", cabinet_of(1));
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) throw std::runtime_error("usage: beside-samplers SOUNDFONT");
  const std::shared_ptr<LilvWorld> world(lilv_world_new(), lilv_world_free);
  lilv_world_load_all(world.get());
  const Maker mda = [&] { return lv2_instrument(world.get(), "http://drobilla.net/plugins/mda/EPiano", {}); };
  const double yardstick_ns = mean(block_costs(mda, 32));
  std::printf("Nanoseconds a frame, and in brackets as a ratio to mda EPiano holding 32 notes (%.1f ns).\n\n",
              yardstick_ns);
  print_samplers(world.get(), mda, argv[1], yardstick_ns);
  print_presets(yardstick_ns);
  print_cabinets(yardstick_ns);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
