#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "lv2/host/circuits.hpp"
#include "lv2/host/instance.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

using namespace reedbar::test;

namespace {

/// From the phase of a quiet 500 Hz tone, over 50 whole cycles.
double delay_frames(Instance& effect, double sample_rate) {
  const Audio tone = sine(500, 0.01, 0.3, sample_rate), heard = effect.process(tone);
  const double radians_per_frame = 2 * std::numbers::pi * 500 / sample_rate;
  std::complex<double> in, out;
  for (std::size_t i = tone.size() * 2 / 3; i < tone.size(); ++i) {
    const std::complex<double> turn = std::polar(1.0, -radians_per_frame * static_cast<double>(i));
    in += turn * double{tone[i]};
    out += turn * double{heard[i]};
  }
  return std::arg(in / out) / radians_per_frame;
}

std::vector<std::string> factory_preset_uris() {
  return strings(lilv_plugin_get_related(find_plugin(piano_uri), node("http://lv2plug.in/ns/ext/presets#Preset")));
}

}  // namespace

TEST_CASE("A pedalled chord rings on through every switch and preset, in a host that silences it at a new latency") {
  Instance piano(piano_uri);
  const auto chord_rings_after = [&](const auto& change) {
    std::vector<Event> events{midi(0, {0xB0, 64, 127})};
    for (const std::uint8_t key : {48, 55, 64}) {
      events.push_back(midi(0, {0x90, key, 100}));
      events.push_back(midi(0, {0x80, key, 64}));
    }
    piano.play(2400, events);
    change();
    return db(rms(between(piano.play(12000), rate, 0.15))) > -50;
  };
  for (const std::string power : {"drive_on", "tube_on", "limiter", "circuit_b", "cabinet"}) {
    CAPTURE(power);
    for (const float position : {2.F, 0.F}) CHECK(chord_rings_after([&] { piano[power] = position; }));
  }
  for (int circuit = 7; circuit >= 0; --circuit) {
    CAPTURE(circuit);
    CHECK(chord_rings_after([&] { piano["circuit"] = static_cast<float>(circuit); }));
  }
  REQUIRE(factory_preset_uris().size() >= 16);
  for (const std::string& preset : factory_preset_uris()) {
    CAPTURE(preset);
    CHECK(chord_rings_after([&] { piano.restore(preset_state(preset)); }));
  }
  CHECK(piano.latency_changes == 0);
}

TEST_CASE("A block of no frames gives a plugin's latency, and a new sample rate leaves it") {
  Instance plugin(GENERATE(piano_uri, overdrive_uri, tube_uri, circuit_uri));
  plugin.run(0);
  const float reported = plugin["latency"];
  CHECK(reported > 0);
  plugin.play(480);
  plugin.set_sample_rate(LV2_ATOM__Float, 96000.F);
  plugin.play(480);
  CHECK(plugin["latency"] == reported);
  CHECK(plugin.latency_changes == 0);
}

TEST_CASE("A circuit is delayed by the reported latency, however much it is oversampled") {
  const double sample_rate = GENERATE(44100, 96000);
  const Scratch folder;
  Instance effect(circuit_uri, {.sample_rate = sample_rate});
  CHECK_THAT(delay_frames(effect, sample_rate) - effect["latency"], WithinAbs(0, 0.001));

  // The slot's DC blocker at 5 Hz leads by this much at 500 Hz.
  const double lead_frames = std::atan(5.0 / 500) / (2 * std::numbers::pi * 500) * sample_rate;
  effect["circuit"] = 1;
  for (const std::string factor : {"1", "2", "4", "8"}) {
    CAPTURE(sample_rate, factor);
    const std::string clipper = pad_netlist(6) + "D1 out 0 1N4148\n.oversample " + factor + '\n';
    effect.send(set_circuit_file(folder.write(factor + ".ped", clipper)));
    const double delay = delay_frames(effect, sample_rate) + lead_frames;
    CHECK_THAT(delay, WithinAbs(effect["latency"], 0.5));
  }
  CHECK(effect.latency_changes == 0);
}

TEST_CASE("The overdrive and the tube preamp answer a click within two frames of the reported latency") {
  const std::string uri = GENERATE(overdrive_uri, tube_uri);
  Instance effect(uri);
  effect[uri == overdrive_uri ? "drive_tone" : "tube_treble"] = 1;
  Audio click(64);
  click[0] = 0.001F;
  const Audio heard = effect.process(click);
  const auto top = std::ranges::max_element(heard, {}, [](float sample) { return std::abs(sample); });
  CHECK_THAT(static_cast<double>(top - heard.begin()), WithinAbs(effect["latency"], 2));
}
