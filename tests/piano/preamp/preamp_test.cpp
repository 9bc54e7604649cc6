#include "piano/preamp/preamp.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "circuit/netlist/netlist.hpp"
#include "circuit/plain_solver.hpp"
#include "dsp/control_clock.hpp"
#include "piano/preamp/signal_model.hpp"
#include "support/catch.hpp"
#include "support/heap.hpp"
#include "support/ngspice.hpp"
#include "support/paths.hpp"
#include "support/scratch.hpp"

using namespace reedbar;
using namespace reedbar::test;
using piano::Preamp;

namespace {

/// The schematic for ngspice, with its own node names. `ldr` joins node 10 to ground.
std::string deck(const std::string& ldr, double input_volts, double hz) {
  return "Vin 1 0 DC 0 AC 1 SIN(0 " + std::to_string(input_volts) + ' ' + std::to_string(hz) + ")\n" + ldr + R"(
.options temp=27 tnom=27 reltol=1e-5
.model q2n5089 npn is=3.03e-14 bf=1434 br=4.62
Vcc 15 0 14.5
R1 1 2 22k
C1 2 3 0.022u
R3 3 7 470k
Q1 5 3 4 q2n5089
Re1 4 0 33k
Rc1 15 5 150k
C3 5 3 100p
Q2 8 5 6 q2n5089
Re2a 6 7 270
Re2b 7 0 820
Ce2 6 0 22u
Rc2 15 8 1.8k
C4 8 5 100p
C6 8 11 4.7u
R9 11 9 6.8k
Rload 9 0 27k
R10 11 10 56k
Ce1 10 4 4.7u)";
}

std::string deck(double ldr_ohms, double input_volts = 0) {
  return deck("Rldr 10 0 " + std::to_string(ldr_ohms), input_volts, 440);
}

circuit::Circuit schematic() {
  return circuit::read_netlist(contents(source_path("presets/preamp.ped")), "preamp.ped").circuit;
}

void play_in_place(Preamp& preamp, Audio& audio, const Audio& ldr_siemens, int piece = dsp::tick_frames) {
  for (int done = 0, frames = static_cast<int>(audio.size()); done < frames; done += piece) {
    preamp.process(&audio[done], &ldr_siemens[done], std::min(piece, frames - done));
  }
}

Audio play(Preamp& preamp, Audio audio, const Audio& ldr_siemens) {
  play_in_place(preamp, audio, ldr_siemens);
  return audio;
}

Audio play(Preamp& preamp, const Audio& audio, float ldr_ohms) {
  return play(preamp, audio, Audio(audio.size(), 1 / ldr_ohms));
}

std::vector<double> operating_point(double ldr_ohms) {
  static circuit::Simulator simulator(schematic(), {});
  simulator.set_knob(0, static_cast<float>(1 - ldr_ohms / Preamp::dark_ohms));
  simulator.reset();
  return simulator.operating_point();
}

Audio full_tremolo(double hz, double seconds, double rate) {
  Audio siemens = sine(hz, 0.5, seconds, rate);
  for (float& value : siemens) value = std::lerp(1 / Preamp::dark_ohms, 1 / Preamp::lit_ohms, value + 0.5F);
  return siemens;
}

/// A sine of 440 Hz through the preamp and through ngspice, and the level of each one's harmonics once it has settled.
struct ToneThroughBoth {
  ToneThroughBoth(float ldr_ohms, double input_volts)
      : ours(play(preamp, sine(440, input_volts, 0.1, 48000), ldr_ohms)) {
    const SpiceTable table = ngspice(deck(ldr_ohms, input_volts), "tran 4u 0.1 0 4u", {"v(9)"});
    spice.assign(table.columns[0].begin(), table.columns[0].end());
  }

  double our_db(int harmonic) const { return db(amplitude_at(between(ours, 48000, 0.05), harmonic * 440, 48000)); }
  double spice_db(int harmonic) const { return db(amplitude_at(between(spice, 25e4, 0.05), harmonic * 440, 25e4)); }

  Preamp preamp{48000};
  Audio ours, spice;
};

}  // namespace

TEST_CASE("the preamp's operating point matches ngspice") {
  const double ldr_ohms = GENERATE(Preamp::dark_ohms, Preamp::lit_ohms);
  const circuit::Circuit circuit = schematic();
  const std::vector<double> volts = operating_point(ldr_ohms);
  const SpiceTable spice = ngspice(deck(ldr_ohms), "op", {"v(3)", "v(4)", "v(5)", "v(6)", "v(8)", "v(9)"});
  int column = 0;
  for (const std::string node : {"base1", "emitter1", "collector1", "emitter2", "collector2", "out"}) {
    INFO(node);
    CHECK_THAT(volts.at(std::ranges::find(circuit.nodes, node) - circuit.nodes.begin()),
               WithinAbs(spice.columns[column++][0], 0.01));
  }
}

TEST_CASE("the preamp's gain matches ngspice from 20 Hz to 15 kHz") {
  const float ldr_ohms = GENERATE(Preamp::dark_ohms, Preamp::lit_ohms);
  const double rate = GENERATE(44100.0, 48000.0, 96000.0, 192000.0);
  const SpiceTable spice = ngspice(deck(ldr_ohms), "ac lin 750 20 15k", {"vdb(9)"});
  const std::array rows{0, 4, 49, 199, 349, 499, 624, 749};  // 20 Hz apart.
  Audio in(static_cast<std::size_t>(rate));
  for (const int row : rows) {
    std::ranges::transform(in, sine(spice.scale.at(row), 0.002, 1, rate), in.begin(), std::plus<>());
  }
  Preamp preamp(rate);
  const Audio out = play(preamp, in, ldr_ohms);
  for (const int row : rows) {
    INFO(spice.scale[row] << " Hz at " << rate << " Hz, with " << ldr_ohms << " ohms");
    CHECK_THAT(db(amplitude_at(between(out, rate, 0.3), spice.scale[row], rate) / 0.002),
               WithinAbs(spice.columns[0][row], 0.1));
  }
}

TEST_CASE("the preamp's slight distortion in ordinary playing matches ngspice") {
  const auto [ldr_ohms, input_volts] =
      GENERATE(table<float, double>({{Preamp::dark_ohms, 0.3}, {Preamp::dark_ohms, 1}, {Preamp::lit_ohms, 0.5}}));
  const ToneThroughBoth tone(ldr_ohms, input_volts);
  for (int n = 1; n <= 3; ++n) {
    INFO("harmonic " << n << " of " << input_volts << " V");
    CHECK_THAT(tone.our_db(n), WithinAbs(tone.spice_db(n), 0.5));
  }
}

TEST_CASE("the preamp's harmonics match ngspice when it clips") {
  const auto [ldr_ohms, input_volts] =
      GENERATE(table<float, double>({{Preamp::lit_ohms, 1.1}, {Preamp::lit_ohms, 1.5}, {Preamp::dark_ohms, 3}}));
  const ToneThroughBoth tone(ldr_ohms, input_volts);
  int compared = 0;
  for (int n = 1; n <= 12; ++n) {
    if (tone.spice_db(n) < tone.spice_db(1) - 50) continue;
    INFO("harmonic " << n << " of " << input_volts << " V");
    CHECK_THAT(tone.our_db(n), WithinAbs(tone.spice_db(n), 1));
    ++compared;
  }
  CHECK(compared >= 6);
  CHECK(tone.preamp.faults() == 0);
}

TEST_CASE("under tremolo it matches a plain nodal simulation, to -90 dB") {
  constexpr double rate = 96000;
  const double input_volts = GENERATE(0.05, 0.5, 2.0);
  const Audio in = sine(1234, input_volts, 0.03, rate), ldr = full_tremolo(20, 0.03, rate);
  PlainSolver solver(schematic(), rate);
  const double lift = piano::SignalModel(schematic(), rate, 1, dsp::best_isa()).treble_lift;
  Audio wanted;
  double last_volts = 0;
  for (std::size_t i = 0; i < in.size(); ++i) {
    solver.set_resistor(0, ldr[i]);
    const double volts = solver.step(in[i]);
    wanted.push_back(static_cast<float>(volts + lift * (volts - std::exchange(last_volts, volts))));
  }
  for (const dsp::Isa isa : {dsp::Isa::baseline, dsp::best_isa()}) {
    Preamp preamp(rate, isa);
    INFO(input_volts << " V");
    CHECK(difference_db(play(preamp, in, ldr), wanted) < -90);
  }
}

TEST_CASE("through a tremolo cycle the preamp is within 0.1 dB of ngspice's transient") {
  const auto [hz, input_volts] = GENERATE(table<double, double>({{1000, 0.06}, {4000, 0.4}, {200, 0.4}, {1000, 1.2}}));
  // ngspice takes five steps to a frame. The LDR is a plain current source there, with the same swing of conductance.
  constexpr double spice_rate = 5 * rate, seconds = 0.2;
  const SpiceTable spice = ngspice(
      deck("Bldr 10 0 i = v(10) * (1u + (1 / 19k - 1u) * (1 + sin(2 * pi * 5.63 * time)) / 2)", input_volts, hz),
      "tran 4.1666666667u 0.2 0 4.1666666667u", {"v(9)"});
  const Audio reference(spice.columns[0].begin(), spice.columns[0].end());
  Preamp preamp(rate);
  const Audio out = play(preamp, sine(hz, input_volts, seconds, rate), full_tremolo(5.63, seconds, rate));
  double worst_db = 0, lowest = INFINITY, highest = 0;
  for (std::size_t start = 240; start + 480 < out.size(); start += 240) {  // 5 ms holds whole cycles of each tone.
    const double wanted = rms(AudioView(reference).subspan(start * static_cast<int>(spice_rate / rate), 1200));
    const double heard = rms(AudioView(out).subspan(start + std::lround(preamp.latency_frames()), 240));
    worst_db = std::max(worst_db, std::abs(db(heard / wanted)));
    lowest = std::min(lowest, wanted);
    highest = std::max(highest, wanted);
  }
  CAPTURE(hz, input_volts);
  CHECK(db(highest / lowest) > 4);
  CHECK(worst_db < 0.1);
}

TEST_CASE("the gain follows the LDR through every tremolo cycle, from the first") {
  const double tremolo_hz = GENERATE(1.0, 5.63, 15.0);
  const auto spice_gain = [](double ohms) { return ngspice(deck(ohms), "ac lin 1 1k 1k", {"vm(9)"}).columns[0][0]; };
  const double dark_gain = spice_gain(Preamp::dark_ohms), lit_gain = spice_gain(Preamp::lit_ohms);
  const Audio ldr = full_tremolo(tremolo_hz, 1, 48000);
  Preamp preamp(48000);
  const Audio out = play(preamp, sine(1000, 0.1, 1, 48000), ldr);
  double worst_db = 0;
  for (std::size_t start = 480; start < out.size(); start += 48) {
    const double light = (ldr[start + 24] - 1 / Preamp::dark_ohms) / (1 / Preamp::lit_ohms - 1 / Preamp::dark_ohms);
    const double gain = rms(AudioView(out).subspan(start, 48)) * std::sqrt(2) / 0.1;
    worst_db = std::max(worst_db, std::abs(db(gain / std::lerp(dark_gain, lit_gain, light))));
  }
  CHECK(worst_db < 0.2);
}

TEST_CASE("the tremolo does not pump, before a note or after one") {
  const double rate = GENERATE(44100.0, 96000.0);
  Preamp preamp(rate);
  const Audio ldr = full_tremolo(5.63, 8, rate), silence(ldr.size());
  CHECK(db(peak(play(preamp, silence, ldr))) < -100);
  play(preamp, sine(110, 1.5, 0.2, rate), ldr);
  // Clipping has shifted the bias, which takes seconds to creep back.
  CHECK(db(peak(between(play(preamp, silence, ldr), rate, 7.5))) < -100);

  // As when the engine has slept: the LDR jumps from end to end.
  for (const float ohms : {Preamp::dark_ohms, Preamp::lit_ohms, Preamp::dark_ohms}) {
    CHECK(db(peak(play(preamp, Audio(9600), ohms))) < -100);
  }
  CHECK(preamp.faults() == 0);
}

TEST_CASE("the preamp gives the same bits for any split and after a reset, without the heap") {
  const Audio in = noise(1.5, 0.05, 48000), ldr = full_tremolo(15, 0.05, 48000);
  Preamp preamp(48000);
  const Audio wanted = play(preamp, in, ldr);
  for (const int piece : {1, 7, 17}) {
    Audio audio = in;
    CHECK(heap_calls_in([&] {
            preamp.reset();
            play_in_place(preamp, audio, ldr, piece);
          }) == 0);
    CHECK(audio == wanted);
  }
}

TEST_CASE("the preamp stays bounded under gross overload, and recovers from values that are no numbers") {
  Preamp preamp(44100);
  CHECK(peak(play(preamp, noise(20, 0.2, 44100), Preamp::lit_ohms)) < 30);
  CHECK(preamp.faults() == 0);

  const Audio not_numbers(64, std::numeric_limits<float>::quiet_NaN());
  CHECK(all_finite(play(preamp, not_numbers, not_numbers)));
  CHECK(preamp.faults() > 0);
  const Audio out = play(preamp, sine(1000, 0.01, 0.1, 44100), Preamp::dark_ohms);
  CHECK_THAT(db(amplitude_at(between(out, 44100, 0.05), 1000, 44100) / 0.01), WithinAbs(6.18, 0.1));
}
