#include "effects/slot/pedal.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "circuit/nodes.hpp"
#include "circuit/oversampling.hpp"
#include "effects/slot/circuit_cost.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::effects {
namespace {

constexpr double dc_blocker_hz = 5;  // Takes 0.14 dB from the lowest A.
constexpr double input_fade_seconds = 0.01;
constexpr double reverb_onset_seconds = 0.25;  // Longer than any line of the feedback delay network.
constexpr float max_volts = 1000;              // The limiter recovers from this in about a second.

// A pedal's output stays under full scale, and is untouched up to 2 dB below it.
constexpr float limiter_knee = 0.8F, limiter_ceiling = 0.99F;

CircuitInfo info_of(const circuit::Netlist& netlist) {
  const circuit::Circuit& circuit = netlist.circuit;
  CircuitInfo info{circuit.title, circuit.knobs, netlist.warnings, circuit::node_names(circuit)};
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

std::vector<float> netlist_positions(const circuit::Circuit& circuit) {
  std::vector<float> positions(circuit.knobs.size());
  std::ranges::transform(circuit.knobs, positions.begin(),
                         [](const circuit::Knob& knob) { return static_cast<float>(knob.position); });
  return positions;
}

/// Where a knob that runs from `first` to `last` by equal ratios gives `seconds`. If that is beyond its travel, the
/// nearest double or half that it can reach is still in time.
float position_for(double seconds, double first, double last) noexcept {
  const double travel = std::log2(last / first);
  const double lowest = std::min(travel, 0.), highest = std::max(travel, 0.);
  double octaves = std::log2(seconds / first);
  if (octaves < lowest) octaves += std::ceil(lowest - octaves);
  if (octaves > highest) octaves -= std::ceil(octaves - highest);
  return static_cast<float>(std::clamp(octaves / travel, 0., 1.));
}

circuit::Netlist read_for_slot(std::string_view bytes, const std::string& file, double sample_rate) {
  circuit::Netlist netlist = circuit::read_netlist(bytes, file);
  if (const auto warning = circuit::fit_deck_to_real_time(netlist.circuit, sample_rate)) {
    netlist.warnings.insert(netlist.warnings.begin(), *warning);
  }
  return netlist;
}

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

std::vector<Pedal::KnobWiring> Pedal::wiring_of(const circuit::Circuit& circuit) {
  std::vector<KnobWiring> wiring;
  wiring.reserve(circuit.knobs.size());
  for (const circuit::Knob& knob : circuit.knobs) {
    wiring.push_back({static_cast<float>(knob.position), knob.is_switch, knob.follows_expression});
  }
  const auto sets_time = [&](int knob, double first_seconds, double last_seconds) {
    if (knob < 0) return;
    wiring[knob].first_seconds = first_seconds;
    wiring[knob].last_seconds = last_seconds;
  };
  for (const auto& lfo : circuit.lfos) sets_time(lfo.rate_knob, 1 / lfo.rate_hz, 1 / lfo.top_rate_hz);
  for (const auto& delay : circuit.delays) sets_time(delay.time_knob, delay.seconds, delay.top_seconds);
  return wiring;
}

Pedal::Pedal(const circuit::Netlist& netlist, double sample_rate, Watchable watchable)
    : info_(info_of(netlist)),
      simulator_(netlist.circuit,
                 {.sample_rate = sample_rate, .watchable = watchable == Watchable::yes, .keeps_equations = false}),
      wiring_(wiring_of(netlist.circuit)),
      positions_(netlist_positions(netlist.circuit)),
      operating_points_(simulator_, std::span(positions_).first(info_.knobs.size())),
      uses_expression_(std::ranges::any_of(wiring_, &KnobWiring::follows_expression)),
      longest_gap_seconds_(effects::longest_gap_seconds(netlist.circuit)),
      faults_taken_(simulator_.faults()),
      input_fade_(sample_rate, input_fade_seconds),
      dc_blocker_(dc_blocker_hz, sample_rate),
      level_(sample_rate),
      limiter_(sample_rate, limiter_knee, limiter_ceiling) {}

Pedal::Pedal(std::string_view netlist, const std::string& file, double sample_rate, Watchable watchable)
    : Pedal(read_for_slot(netlist, file, sample_rate), sample_rate, watchable) {}

double Pedal::measure_cost(double sample_rate) {
  // The netlist may have its gain turned down, and the player will not leave it there.
  const double share_as_set = measure_core_share(simulator_, sample_rate);
  reset({.knobs = {1, 1, 1, 1}});
  const double share = std::max(share_as_set, measure_core_share(simulator_, sample_rate));
  take_faults();
  return share;
}

// Of a knob and the expression pedal, the one that moved last has the say. A reset of the controllers gives it back to
// the knob.
void Pedal::turn_knobs(const PedalSettings& settings, bool all) noexcept {
  const bool expression_moved = all || settings.expression != settings_.expression;
  for (int knob = 0; knob < std::ssize(wiring_); ++knob) {
    KnobWiring& wiring = wiring_[knob];
    float asked = knob < slot_knob_count ? settings.knobs[knob] : wiring.netlist_position;
    if (settings.sync_seconds > 0 && wiring.first_seconds != wiring.last_seconds) {
      asked = position_for(settings.sync_seconds, wiring.first_seconds, wiring.last_seconds);
    }
    float& position = positions_[knob];
    if (std::exchange(wiring.asked, asked) != asked || all) position = asked;
    if (wiring.follows_expression && expression_moved) position = settings.expression < 0 ? asked : settings.expression;
    if (wiring.is_switch) position = std::round(position);
    simulator_.set_knob(knob, position);
  }
  simulator_.watch(settings.scope != nullptr);
  gain_ = static_cast<float>(dsp::gain_from_db(settings.level_db));
  settings_ = settings;
}

void Pedal::start(bool fade_in) noexcept {
  resting_volts_ = static_cast<float>(simulator_.resting_output_volts());
  input_fade_.reset(!fade_in);
  dc_blocker_.reset();
  level_.reset(gain_);
  limiter_.reset();
}

void Pedal::reset(const PedalSettings& settings) noexcept {
  turn_knobs(settings, true);
  simulator_.reset();
  start(false);
}

void Pedal::switch_in(const PedalSettings& settings) noexcept {
  turn_knobs(settings, true);
  simulator_.reset_to(operating_points_.at(positions_));
  start(true);
}

void Pedal::tick(const PedalSettings& settings) noexcept {
  if (settings != settings_) turn_knobs(settings, false);
  input_fade_.tick(true);
  level_.tick(gain_);
}

void Pedal::hold() noexcept {
  PedalSettings held = settings_;
  held.scope = nullptr;
  tick(held);
}

std::uint32_t Pedal::take_faults() noexcept {
  const std::uint32_t faults = simulator_.faults();
  return faults - std::exchange(faults_taken_, faults);
}

void Pedal::simulate_for(Scope& scope, float* volts, int frames) noexcept {
  // The request may have been meant for the circuit that this one has just replaced.
  const circuit::Node node = scope.request().node < std::ssize(info_.node_names) ? scope.request().node : 0;
  std::array<float, dsp::tick_frames> input_volts{}, node_volts{};
  std::copy_n(volts, frames, input_volts.begin());
  simulator_.process(volts, frames, std::array{circuit::Trace{node, node_volts.data()}});
  for (float& each : node_volts) each = std::isfinite(each) ? each : 0;
  scope.add(input_volts.data(), node_volts.data(), frames);
}

void Pedal::process(float* audio, int frames) noexcept {
  for (int i = 0; i < frames; ++i) audio[i] = bounded(audio[i]);
  if (input_fade_.fading()) {
    for (int i = 0; i < frames; ++i) audio[i] *= input_fade_.next();
  }
  if (settings_.scope != nullptr) [[unlikely]] {
    simulate_for(*settings_.scope, audio, frames);
  } else {
    simulator_.process(audio, frames);
  }
  for (int i = 0; i < frames; ++i) audio[i] = dc_blocker_.high_pass(bounded(audio[i] - resting_volts_));
  level_.scale(audio, frames);
  for (int i = 0; i < frames; ++i) audio[i] = limiter_.limit(audio[i]);
}

}  // namespace reedbar::effects
