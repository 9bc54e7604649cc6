#include "circuit/controls.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/units.hpp"

namespace reedbar::circuit {
namespace {

constexpr double ticks_per_lfo_cycle = 64;

/// The edges of a square or sawtooth take about as long as a lamp and photocell do, and so do not click.
constexpr double lfo_edge_seconds = 0.004;

int choose_tick_frames(const Circuit& circuit, double sample_rate) {
  double fastest_hz = 0;
  for (const Lfo& lfo : circuit.lfos) {
    fastest_hz = std::max({fastest_hz, lfo.rate_hz, lfo.rate_knob >= 0 ? lfo.top_rate_hz : 0});
  }
  int frames = dsp::tick_frames;
  while (frames > 1 && frames * ticks_per_lfo_cycle * fastest_hz > sample_rate) frames /= 2;
  return frames;
}

}  // namespace

double waveform(Lfo::Shape shape, double phase) noexcept {
  switch (shape) {
    case Lfo::Shape::triangle: return 1 - std::abs(1 - 2 * phase);
    case Lfo::Shape::sawtooth: return phase;
    case Lfo::Shape::square: return phase < 0.5 ? 1 : 0;
    default: return 0.5 + 0.5 * std::sin(dsp::two_pi * phase);
  }
}

Controls::Controls(const Circuit& circuit, const Network& network, double sample_rate)
    : tick_frames_(choose_tick_frames(circuit, sample_rate)),
      tick_seconds_(tick_frames_ / sample_rate),
      siemens_(network.variables.size()) {
  for (const Knob& knob : circuit.knobs) {
    knobs_.push_back({dsp::Ramp(dsp::tick_frames / tick_seconds_), 0, knob.is_switch});
    set_knob(static_cast<int>(knobs_.size()) - 1, static_cast<float>(knob.position));
  }
  for (const Lfo& lfo : circuit.lfos) oscillators_.push_back({lfo});
  for (const auto& variable : network.variables) resistors_.push_back(variable.resistor);
  reset();
}

void Controls::set_knob(int knob, float position) noexcept {
  if (knob < 0 || knob >= std::ssize(knobs_) || std::isnan(position)) return;
  position = std::clamp(position, 0.0F, 1.0F);
  knobs_[knob].target = knobs_[knob].is_switch ? std::round(position) : position;
}

void Controls::reset() noexcept {
  for (SmoothKnob& knob : knobs_) knob.ramp.reset(knob.target);
  for (Oscillator& oscillator : oscillators_) {
    oscillator.phase = 0;
    oscillator.value = waveform(oscillator.lfo.shape, 0);
  }
  update_conductances(true);
}

bool Controls::tick() noexcept {
  for (SmoothKnob& knob : knobs_) knob.ramp.tick(knob.target);
  for (Oscillator& oscillator : oscillators_) advance(oscillator);
  return update_conductances(false);
}

void Controls::advance(Oscillator& oscillator) const noexcept {
  const Lfo& lfo = oscillator.lfo;
  const double hz = lfo.rate_knob < 0
                        ? lfo.rate_hz
                        : between_by_ratio(lfo.rate_hz, lfo.top_rate_hz, knobs_[lfo.rate_knob].ramp.value());
  oscillator.phase += hz * tick_seconds_;
  oscillator.phase -= std::floor(oscillator.phase);
  const double longest_move = tick_seconds_ * std::max(1 / lfo_edge_seconds, 8 * hz);
  oscillator.value += std::clamp(waveform(lfo.shape, oscillator.phase) - oscillator.value, -longest_move, longest_move);
}

bool Controls::update_conductances(bool all) noexcept {
  bool changed = false;
  for (std::size_t i = 0; i < resistors_.size(); ++i) {
    const VariableResistor& resistor = resistors_[i];
    const bool modulated = resistor.kind == VariableResistor::Kind::modulated;
    if (!all && !modulated && !knobs_[resistor.control].ramp.moving()) continue;
    siemens_[i] =
        resistor.siemens(modulated ? oscillators_[resistor.control].value : knobs_[resistor.control].ramp.value());
    changed = true;
  }
  return changed;
}

}  // namespace reedbar::circuit
