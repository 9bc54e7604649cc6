#include "effects/tube/tone_stack.hpp"

#include <array>
#include <cmath>

#include "effects/rig_circuit.hpp"

namespace reedbar::effects::tube {
namespace {

constexpr std::array<std::string_view, 3> netlists{"fender.ped", "vox.ped", "marshall.ped"};  // By ToneVoicing.

enum Knob { bass_knob, mid_knob, treble_knob, bright_switch };  // As the netlists declare them.

/// The RMS gain over the octaves that hold most of the piano's power.
double piano_band_gain(const circuit::Simulator& network) {
  constexpr std::array<double, 5> frequencies_hz{200, 320, 500, 800, 1300};
  double power = 0;
  for (const auto& gain : network.response(frequencies_hz)) power += std::norm(gain);
  return std::sqrt(power / frequencies_hz.size());
}

}  // namespace

ToneStack::ToneStack(ToneVoicing voicing, double sample_rate)
    : network_(rig_circuit(netlists.at(static_cast<std::size_t>(voicing))), {.sample_rate = sample_rate}),
      make_up_gain_(static_cast<float>(1 / piano_band_gain(network_))) {}

void ToneStack::turn_knobs(const TubeSettings& settings) noexcept {
  network_.set_knob(bass_knob, settings.bass);
  network_.set_knob(mid_knob, settings.mid);
  network_.set_knob(treble_knob, settings.treble);
  network_.set_knob(bright_switch, settings.bright ? 1 : 0);
}

void ToneStack::process(std::span<float> volts) noexcept {
  network_.process(volts.data(), static_cast<int>(volts.size()));
  for (float& sample : volts) sample *= make_up_gain_;
}

}  // namespace reedbar::effects::tube
