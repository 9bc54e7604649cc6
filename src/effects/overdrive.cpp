#include "effects/overdrive.hpp"

#include <array>

#include "dsp/s_curve.hpp"
#include "effects/rig_circuit.hpp"

namespace reedbar::effects {
namespace {

enum Knob { drive_knob, tone_knob, level_knob };  // As the netlist declares them.

}  // namespace

Overdrive::Overdrive(double sample_rate, dsp::Latency latency)
    : pedal_(rig_circuit("overdrive.ped"), sample_rate), footswitch_(sample_rate), pad_(latency), tone_(sample_rate) {}

void Overdrive::turn_knobs(const OverdriveSettings& settings) noexcept {
  pedal_.set_knob(drive_knob, settings.drive);
  // A linear tone pot does nearly all its work in the last tenth at each end. The taper spreads that over the turn.
  pedal_.set_knob(tone_knob, dsp::s_curve(tone_.value()));
  pedal_.set_knob(level_knob, settings.level);
}

void Overdrive::reset(const OverdriveSettings& settings) noexcept {
  footswitch_.reset(settings.on);
  pad_.reset();
  if (!settings.on) return;
  tone_.reset(settings.tone);
  turn_knobs(settings);
  pedal_.reset();
}

void Overdrive::tick(const OverdriveSettings& settings) noexcept {
  if (footswitch_.tick(settings.on)) {
    tone_.reset(settings.tone);
    turn_knobs(settings);
    pedal_.reset();
  }
  // While it fades out the pedal keeps its knobs: the next preset's may be far louder.
  if (settings.on) {
    tone_.tick(settings.tone);
    turn_knobs(settings);
  }
  if (!footswitch_.off()) pedal_.tick();
}

void Overdrive::process(float* audio, int frames) noexcept {
  pad_.push(audio, frames);
  if (footswitch_.off()) return pad_.pad(0, audio);
  std::array<float, dsp::tick_frames> volts;
  pad_.pad(pedal_.latency_frames(), audio);
  for (int i = 0; i < frames; ++i) volts[i] = input_volts_per_unit * audio[i];
  pad_.pad(0, audio);
  pedal_.process(volts.data(), frames);
  for (int i = 0; i < frames; ++i) volts[i] *= output_units_per_volt;
  footswitch_.mix(audio, volts.data(), frames);
}

}  // namespace reedbar::effects
