#include "effects/slot/prepared_circuit.hpp"

#include <algorithm>
#include <cmath>

#include "effects/slot/circuit_cost.hpp"
#include "text/input_error.hpp"
#include "text/numbers.hpp"
#include "text/words.hpp"

namespace reedbar::effects {
namespace {

constexpr double dc_blocker_hz = 5;  // Takes 0.14 dB from the lowest A.
constexpr double input_fade_seconds = 0.01;
constexpr double reverb_onset_seconds = 0.25;  // Longer than any line of the feedback delay network.
constexpr float max_volts = 1000;              // The limiter recovers from this in about a second.

CircuitInfo info_of(const circuit::Netlist& netlist) {
  const circuit::Circuit& circuit = netlist.circuit;
  CircuitInfo info{circuit.title, circuit.knobs, netlist.warnings};
  if (info.title.empty()) {
    const std::string name = circuit.file.substr(circuit.file.rfind('/') + 1);
    info.title = text::printable(name.substr(0, name.rfind('.')));
  }
  if (info.knobs.size() > slot_knob_count) {
    info.warnings.push_back(text::located({circuit.file}, "warning: the slot has four knobs, so " +
                                                              text::in_quotes(info.knobs[slot_knob_count].name) +
                                                              " and any after it stay where the netlist sets them"));
    info.knobs.resize(slot_knob_count);
  }
  return info;
}

float bounded(float volts) noexcept { return std::isnan(volts) ? 0 : std::clamp(volts, -max_volts, max_volts); }

}  // namespace

double longest_gap_seconds(const circuit::Circuit& circuit) {
  double seconds = 0;
  for (const auto& delay : circuit.delays) seconds += std::max(delay.seconds, delay.top_seconds);
  for (const auto& reverb : circuit.reverbs) seconds += reverb.predelay_seconds + reverb_onset_seconds;
  return seconds;
}

CircuitInfo describe_circuit(std::string_view netlist, const std::string& file) {
  return info_of(circuit::read_netlist(netlist, file));
}

PreparedCircuit::PreparedCircuit(const circuit::Netlist& netlist, double sample_rate)
    : info_(info_of(netlist)),
      simulator_(netlist.circuit, {.sample_rate = sample_rate}),
      longest_gap_seconds_(effects::longest_gap_seconds(netlist.circuit)),
      input_fade_(sample_rate, input_fade_seconds),
      dc_blocker_(dc_blocker_hz, sample_rate),
      level_(sample_rate),
      limiter_(sample_rate) {
  const auto& knobs = netlist.circuit.knobs;
  for (int knob = 0; knob < std::ssize(knobs); ++knob) {
    if (knobs[knob].follows_expression) expression_knobs_.push_back(knob);
  }
}

PreparedCircuit::PreparedCircuit(std::string_view netlist, const std::string& file, double sample_rate, bool real_time)
    : PreparedCircuit(circuit::read_netlist(netlist, file), sample_rate) {
  if (!real_time) return;
  // The netlist may have its gain turned down, and the player will not leave it there.
  const double share_as_set = measure_core_share(simulator_, sample_rate);
  reset({.knobs = {1, 1, 1, 1}}, false);
  const double share = std::max(share_as_set, measure_core_share(simulator_, sample_rate));
  faults_while_measured_ = simulator_.faults();
  if (share <= max_core_share) return;
  throw text::InputError({file}, "too heavy for real time: the circuit takes " + text::fixed(100 * share, 0) +
                                     " % of a core here, and the limit is " + text::fixed(100 * max_core_share, 0) +
                                     " %; " + (simulator_.oversampling() > 1 ? "lower its .oversample or " : "") +
                                     "use fewer nonlinear devices");
}

// Of a knob and the expression pedal, the one that moved last has the say.
void PreparedCircuit::turn_knobs(const SlotSettings& settings, bool all) noexcept {
  for (int knob = 0; knob < std::ssize(info_.knobs); ++knob) {
    if (all || settings.knobs[knob] != settings_.knobs[knob]) simulator_.set_knob(knob, settings.knobs[knob]);
  }
  if (settings.expression >= 0 && (all || settings.expression != settings_.expression)) {
    for (const int knob : expression_knobs_) simulator_.set_knob(knob, settings.expression);
  }
  if (all || settings.level_db != settings_.level_db) gain_ = static_cast<float>(dsp::gain_from_db(settings.level_db));
  settings_ = settings;
}

void PreparedCircuit::reset(const SlotSettings& settings, bool fade_in) noexcept {
  turn_knobs(settings, true);
  simulator_.reset();
  resting_volts_ = static_cast<float>(simulator_.resting_output_volts());
  input_fade_.reset(!fade_in);
  dc_blocker_.reset();
  level_.reset(gain_);
  limiter_.reset();
}

void PreparedCircuit::tick(const SlotSettings& settings) noexcept {
  turn_knobs(settings, false);
  input_fade_.tick(true);
  level_.tick(gain_);
}

void PreparedCircuit::process(float* audio, int frames) noexcept {
  for (int i = 0; i < frames; ++i) audio[i] = bounded(audio[i]);
  if (input_fade_.fading()) {
    for (int i = 0; i < frames; ++i) audio[i] *= input_fade_.next();
  }
  simulator_.process(audio, frames);
  for (int i = 0; i < frames; ++i) audio[i] = dc_blocker_.high_pass(bounded(audio[i] - resting_volts_));
  level_.scale(audio, frames);
  for (int i = 0; i < frames; ++i) audio[i] = limiter_.limit(audio[i]);
}

}  // namespace reedbar::effects
