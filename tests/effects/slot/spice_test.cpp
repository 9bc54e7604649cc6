#include <algorithm>
#include <array>
#include <sstream>

#include "circuit/netlist/netlist.hpp"
#include "circuit/simulator.hpp"
#include "support/catch.hpp"
#include "support/ngspice.hpp"
#include "support/paths.hpp"
#include "support/scratch.hpp"
#include "support/signal.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

using PotPositions = std::array<double, 4>;

struct PedalNodes {
  std::string name;
  std::vector<std::string> nodes;  // Those that the netlist and the deck name alike.
};

const std::vector<PedalNodes> pedals{{"phaser", {"s0", "s4", "wet", "out"}},
                                     {"fuzz", {"b1", "c1", "e2", "c2", "tap", "out"}},
                                     {"booster", {"base", "emit", "coll", "out"}},
                                     {"distortion", {"amp", "clip", "out"}},
                                     {"echo", {"record", "play", "wet", "out"}},
                                     {"wah", {"b1", "e1", "c1", "bias", "tank", "b2", "e2", "out"}},
                                     {"big_muff", {"b1", "c1", "b2", "c2", "b3", "c3", "b4", "c4", "out"}}};

const std::vector<PotPositions> settings{{0.5, 0.5, 0.5, 0.5}, {1, 0.9, 0.8, 0.2}, {0.1, 0.2, 1, 0.9}};

std::string deck_path(const std::string& file) { return source_path("tests/effects/slot/decks/" + file); }

circuit::Circuit ours(const std::string& name, const PotPositions& knobs) {
  const std::string path =
      name == "big_muff" ? deck_path("big_muff.ped") : source_path("presets/circuits/" + name + ".ped");
  circuit::Circuit circuit = circuit::read_netlist(contents(path), name).circuit;
  for (std::size_t i = 0; i < circuit.knobs.size(); ++i) circuit.knobs[i].position = knobs.at(i);
  return circuit;
}

// A sine LFO starts half way up, which is where the deck's stands.
circuit::Circuit with_lfo_stopped(circuit::Circuit circuit) {
  for (circuit::Lfo& lfo : circuit.lfos) lfo.rate_hz = lfo.top_rate_hz = 1e-9;
  return circuit;
}

std::string deck(const std::string& name, const PotPositions& knobs, const std::string& input,
                 const std::string& lfo = "0.5") {
  std::ostringstream text;
  for (std::size_t i = 0; i < knobs.size(); ++i) text << ".param knob" << i + 1 << '=' << knobs[i] << '\n';
  text << contents(deck_path("parts.lib")) << contents(deck_path(name + ".cir"));
  text << "Vin in 0 " << input << "\nVlfo lfo 0 " << lfo << '\n';
  return text.str();
}

Audio played(const circuit::Circuit& circuit, Audio audio, int oversampling, double sample_rate = rate) {
  circuit::Simulator simulator(circuit, {sample_rate, oversampling});
  simulator.process(audio.data(), static_cast<int>(audio.size()));
  CHECK(simulator.faults() == 0);
  return audio;
}

Audio first_column(const SpiceTable& table) { return {table.columns[0].begin(), table.columns[0].end()}; }

}  // namespace

TEST_CASE("each pedal's operating point is ngspice's within 10 mV") {
  for (const PedalNodes& pedal : pedals) {
    const circuit::Circuit circuit = ours(pedal.name, settings[0]);
    const std::vector<double> volts = circuit::Simulator(circuit, {}).operating_point();
    std::vector<std::string> probes;
    for (const std::string& node : pedal.nodes) probes.push_back("v(" + node + ")");
    const SpiceTable spice = ngspice(deck(pedal.name, settings[0], "0"), "op", probes);
    double worst_volts = 0;
    for (std::size_t i = 0; i < probes.size(); ++i) {
      const auto node = std::ranges::find(circuit.nodes, pedal.nodes[i]) - circuit.nodes.begin();
      worst_volts = std::max(worst_volts, std::abs(volts.at(node) - spice.columns[i][0]));
    }
    CAPTURE(pedal.name);
    CHECK(worst_volts < 0.010);
  }
}

TEST_CASE("each pedal's response from 20 Hz to 20 kHz is ngspice's within 0.1 dB") {
  for (const PedalNodes& pedal : pedals) {
    for (const PotPositions& knobs : settings) {
      const SpiceTable spice = ngspice(deck(pedal.name, knobs, "0 ac 1"), "ac dec 20 20 20k", {"vdb(out)"});
      const auto gains = circuit::Simulator(ours(pedal.name, knobs), {rate, 8}).response(spice.scale);
      double worst_db = 0;
      for (std::size_t i = 0; i < gains.size(); ++i) {
        worst_db = std::max(worst_db, std::abs(db(std::abs(gains[i])) - spice.columns[0][i]));
      }
      CAPTURE(pedal.name, knobs);
      CHECK(worst_db < 0.1);
    }
  }
}

TEST_CASE("a faint tone played through each pedal has ngspice's gain within 0.1 dB") {
  constexpr double faint_volts = 1e-4;
  constexpr PotPositions knobs{0, 0.3, 0.5, 0.5};  // The shortest echo, which settles soonest.
  for (const PedalNodes& pedal : pedals) {
    const SpiceTable spice = ngspice(deck(pedal.name, knobs, "0 ac 1"), "ac oct 1 330 5281", {"vdb(out)"});
    double worst_db = 0;
    for (const std::size_t row : {0, 2, 4}) {
      const double hz = spice.scale.at(row);
      const Audio out = played(with_lfo_stopped(ours(pedal.name, knobs)), sine(hz, faint_volts, 0.3, rate), 8);
      const double gain_db = db(amplitude_at(between(out, rate, 0.25), hz, rate) / faint_volts);
      worst_db = std::max(worst_db, std::abs(gain_db - spice.columns[0][row]));
    }
    CAPTURE(pedal.name);
    CHECK(worst_db < 0.1);
  }
}

TEST_CASE("each pedal's harmonics above -40 dB are ngspice's within 0.5 dB at 8x", "[long]") {
  constexpr double hz = 440;
  constexpr double spice_rate = 500e3;
  for (const PedalNodes& pedal : pedals) {
    for (const auto& [volts, knobs] : {std::pair{0.25, settings[0]}, std::pair{1.0, settings[1]}}) {
      PotPositions turned = knobs;
      if (pedal.name == "echo") turned[0] = 0;  // So that the first repeat is in the window.
      const std::string input = "sin(0 " + std::to_string(volts) + " 440)";
      const Audio theirs = first_column(ngspice(deck(pedal.name, turned, input), "tran 2u 0.09 0.065 2u", {"v(out)"}));
      const Audio audio = played(with_lfo_stopped(ours(pedal.name, turned)), sine(hz, volts, 0.09, rate), 8);
      const double first_db = db(amplitude_at(theirs, hz, spice_rate));
      double worst_db = 0;
      for (int harmonic = 1; harmonic * hz < 20000; ++harmonic) {
        const double wanted_db = db(amplitude_at(theirs, harmonic * hz, spice_rate));
        if (wanted_db < first_db - 40) continue;
        worst_db = std::max(worst_db,
                            std::abs(db(amplitude_at(between(audio, rate, 0.065), harmonic * hz, rate)) - wanted_db));
      }
      CAPTURE(pedal.name, volts);
      CHECK(worst_db < 0.5);
    }
  }
}

TEST_CASE("the phaser's waveform follows ngspice's through its fastest sweep") {
  constexpr double fine_rate = 200e3;
  constexpr PotPositions knobs{1, 0.5, 0.8, 0};
  const std::string swept = deck("phaser", knobs, "sin(0 0.25 440)", "sin(0.5 0.5 8)");
  Audio theirs = first_column(ngspice(swept, "tran 5u 0.125 0 5u", {"v(out)"}));
  const Audio audio = played(ours("phaser", knobs), sine(440, 0.25, 0.125, fine_rate), 1, fine_rate);
  theirs.resize(audio.size());
  CHECK(difference_db(audio, theirs) < -40);
}

TEST_CASE("the fuzz and a Big Muff converge at full gain under a hot input") {
  for (const char* const name : {"fuzz", "big_muff"}) {
    for (const int oversampling : {1, 4}) {
      CAPTURE(name, oversampling);
      Audio input = noise(5, 0.05, rate);
      for (const float sample : sine(55, 1, 0.1, rate)) input.push_back(sample > 0 ? 5 : -5);
      for (const float sample : sine(3000, 5, 0.05, rate)) input.push_back(sample);
      const Audio audio = played(ours(name, {1, 1, 1, 1}), input, oversampling);
      CHECK(peak(audio) < 9);  // The battery.
      CHECK(rms(between(audio, rate, 0.17)) > 0.05);
    }
  }
}
