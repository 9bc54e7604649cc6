#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <complex>

#include "circuit/netlist/value.hpp"
#include "circuit/simulator.hpp"
#include "cli/circuit_chart.hpp"
#include "cli/circuit_setup.hpp"
#include "dsp/units.hpp"
#include "effects/slot/pedal.hpp"
#include "files/disk.hpp"

namespace reedbar::cli {
namespace {

constexpr double tone_hz = 250;                    // Near middle C.
constexpr std::array tone_volts{0.05, 0.25, 1.0};  // A soft note, a hard one, and a big chord.
constexpr int cycle_frames = 1536;                 // 384 kHz, so no oversampling filter delays the wave.
constexpr double filter_settling_seconds = 0.4;
constexpr int harmonic_count = 10;
constexpr double floor_db = -100;

/// One cycle of a tone, once the circuit has settled on it.
struct Cycle {
  std::string name;
  std::vector<double> milliseconds, input, output;
};

Cycle play_tone(circuit::Simulator& simulator, double volts, double settling_seconds) {
  Cycle cycle{circuit::with_unit(volts, "V")};
  for (int i = 0; i < cycle_frames; ++i) {
    cycle.milliseconds.push_back(1000 / tone_hz * i / cycle_frames);
    cycle.input.push_back(volts * std::sin(dsp::two_pi * i / cycle_frames));
  }
  simulator.reset();
  std::vector<float> audio;
  for (int i = 0; i < settling_seconds * tone_hz; ++i) {
    audio.assign(cycle.input.begin(), cycle.input.end());
    simulator.process(audio.data(), cycle_frames);
  }
  cycle.output.assign(audio.begin(), audio.end());
  return cycle;
}

Chart response_chart(const circuit::Simulator& simulator, double sample_rate) {
  constexpr int points = 1000;
  const Axis frequency{"Frequency, Hz", 20, std::min(20000.0, 0.49 * sample_rate), true};
  Series curve;
  for (int i = 0; i <= points; ++i) {
    curve.x.push_back(frequency.low * std::pow(frequency.high / frequency.low, 1.0 * i / points));
  }
  for (const auto gain : simulator.response(curve.x)) {
    curve.y.push_back(std::max(dsp::db_from_gain(std::abs(gain)), -200.0));
  }
  const auto [least, most] = std::ranges::minmax(curve.y);
  const double top_db = 5 * std::ceil((most + 1) / 5);
  const double bottom_db = std::clamp(5 * std::floor((least - 1) / 5), top_db - 80, top_db - 20);
  return {"Frequency response", frequency, {"Small-signal gain, dB", bottom_db, top_db}, {curve}};
}

Axis output_axis(std::span<const Cycle> cycles) {
  double least = cycles[0].output[0];
  double most = least;
  for (const Cycle& cycle : cycles) {
    least = std::min(least, std::ranges::min(cycle.output));
    most = std::max(most, std::ranges::max(cycle.output));
  }
  const double margin = std::max(0.08 * (most - least), 1e-3);
  return {"Output, V", least - margin, most + margin};
}

double partial_volts(const Cycle& cycle, int harmonic) {
  std::complex<double> sum;
  for (int i = 0; i < cycle_frames; ++i) {
    sum += cycle.output[i] * std::polar(1.0, dsp::two_pi * harmonic * i / cycle_frames);
  }
  return 2 * std::abs(sum) / cycle_frames;
}

Series harmonics_of(const Cycle& cycle) {
  Series bars{cycle.name};
  for (int harmonic = 1; harmonic <= harmonic_count; ++harmonic) {
    bars.x.push_back(harmonic);
    bars.y.push_back(dsp::db_from_gain(partial_volts(cycle, harmonic) / partial_volts(cycle, 1)));
  }
  return bars;
}

std::string knob_positions(const circuit::Circuit& circuit) {
  std::string list;
  for (const circuit::Knob& knob : circuit.knobs) {
    list += (list.empty() ? "" : "  ·  ") + knob.name + " " + position_of(knob);
  }
  return list;
}

}  // namespace

int plot_circuit(const CircuitOptions& options) {
  circuit::Circuit circuit = load_circuit(options);
  // A moving LFO would smear the harmonics, so the plots show the moment that it starts.
  for (circuit::Lfo& lfo : circuit.lfos) lfo.rate_hz = lfo.top_rate_hz = 1e-9;
  const double sample_rate = options.sample_rate.value_or(default_circuit_rate);
  const circuit::Simulator as_played(circuit, {sample_rate, options.oversampling});
  circuit::Simulator fine(circuit, {tone_hz * cycle_frames, 1});
  std::vector<Cycle> cycles;
  cycles.reserve(tone_volts.size());
  const double settling_seconds = filter_settling_seconds + effects::longest_gap_seconds(circuit);
  for (const double volts : tone_volts) cycles.push_back(play_tone(fine, volts, settling_seconds));
  if (fine.faults() > 0) warn(circuit.file, "the solver failed on the test tones, so their plots are wrong");

  const std::string tone = circuit::with_unit(tone_hz, "Hz");
  Chart transfer{"Transfer curve at " + tone, {"Input, V", -1.05, 1.05}, output_axis(cycles)};
  Chart wave{"One cycle at " + tone, {"Time, ms", 0, 1000 / tone_hz}, transfer.y};
  Chart harmonics{
      "Harmonics of " + tone, {"Harmonic", 0.5, harmonic_count + 0.5}, {"Level against the first, dB", floor_db, 10}};
  harmonics.bars = true;
  for (const Cycle& cycle : cycles) {
    transfer.series.push_back({cycle.name, cycle.input, cycle.output});
    wave.series.push_back({cycle.name, cycle.milliseconds, cycle.output});
    harmonics.series.push_back(harmonics_of(cycle));
  }

  const std::array charts{response_chart(as_played, sample_rate), transfer, harmonics, wave};
  const std::string svg = draw_charts(heading_of(circuit), knob_positions(circuit), charts);
  if (options.output == "-") {
    fmt::print("{}", svg);
  } else {
    files::write_atomically(options.output, svg);
  }
  return 0;
}

}  // namespace reedbar::cli
