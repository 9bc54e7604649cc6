// Every effect, in the order of the sound's path, and the parameters as each takes them.

#include "dsp/units.hpp"
#include "effects/cabinet/cabinet.hpp"
#include "effects/expression.hpp"
#include "effects/gain.hpp"
#include "effects/output_limiter.hpp"
#include "effects/overdrive.hpp"
#include "effects/pan.hpp"
#include "effects/reverb.hpp"
#include "effects/slot/scope.hpp"
#include "effects/tube_preamp.hpp"
#include "effects/width.hpp"
#include "engine/unit.hpp"

namespace reedbar {
namespace {

// Where the power amp clips at a `level` of 0.
constexpr double rails_dbfs = -0.3;

template <std::size_t index>
effects::SlotSettings slot_settings(const Controls& controls) noexcept {
  constexpr SlotParams slot = slots[index];
  const ParameterValues& values = controls.values;
  const bool watched = controls.scope != nullptr && controls.scope->request().slot == static_cast<int>(index);
  return {.circuit = values.is_on(slot.group) ? static_cast<int>(values[slot.circuit]) : effects::no_circuit,
          .knobs = {values[slot.knobs[0]], values[slot.knobs[1]], values[slot.knobs[2]], values[slot.knobs[3]]},
          .level_db = values[slot.level],
          .expression = controls.expression,
          .sync_seconds = quarter_notes(values[slot.sync]) * controls.quarter_seconds,
          .place = effects::Place{static_cast<int>(values[slot.place])},
          .tails = values[Param::tails] != 0,
          .file = controls.parts.pedals[index],
          .scope = watched ? controls.scope : nullptr};
}

effects::OverdriveSettings overdrive_settings(const Controls& controls) noexcept {
  const ParameterValues& values = controls.values;
  return {.on = values[Param::drive_on] != 0,
          .drive = values[Param::drive_gain],
          .tone = values[Param::drive_tone],
          .level = values[Param::drive_level]};
}

effects::TubeSettings tube_settings(const Controls& controls) noexcept {
  const ParameterValues& values = controls.values;
  return {.on = values[Param::tube_on] != 0,
          .drive = values[Param::tube_drive],
          .bass = values[Param::tube_bass],
          .mid = values[Param::tube_mid],
          .treble = values[Param::tube_treble],
          .presence = values[Param::tube_presence],
          .bright = values[Param::tube_bright] != 0,
          .voicing = effects::ToneVoicing{static_cast<int>(values[Param::tube_voicing])},
          .type = effects::TubeType{static_cast<int>(values[Param::tube_type])},
          .sag = values[Param::tube_sag],
          .microphonics = values[Param::tube_microphonics],
          .ghost = values[Param::tube_ghost],
          .level_db = values[Param::tube_level]};
}

effects::CabinetSettings cabinet_settings(const Controls& controls) noexcept {
  return {.choice = static_cast<int>(controls.values[Param::cabinet]), .file = controls.parts.cabinet};
}

float expression_settings(const Controls& controls) noexcept { return controls.expression_gain; }

effects::ReverbSettings reverb_settings(const Controls& controls) noexcept {
  const ParameterValues& values = controls.values;
  return {.mix = values[Param::reverb_mix],
          .decay_seconds = values[Param::reverb_decay],
          .size = values[Param::reverb_size],
          .tails = values[Param::tails] != 0};
}

float width_settings(const Controls& controls) noexcept { return controls.values[Param::width]; }

effects::PanSettings pan_settings(const Controls& controls) noexcept {
  return {.depth = controls.values[Param::pan_depth], .phase = controls.tremolo_phase, .position = controls.pan};
}

float level_gain(const Controls& controls) noexcept {
  return static_cast<float>(dsp::gain_from_db(controls.values[Param::level] + rails_dbfs));
}

float master_gain(const Controls& controls) noexcept {
  const float db = controls.values[Param::master];
  const bool silent = controls.values[Param::mute] != 0 || db == parameter(Param::master).minimum;
  return silent ? 0 : controls.volume_gain * static_cast<float>(dsp::gain_from_db(db));
}

bool limiter_settings(const Controls& controls) noexcept { return controls.values[Param::limiter] != 0; }

using effects::Place;

// The slots come first, so that each runs ahead of the other units in whichever place it takes. Mono units come before
// stereo ones.
constexpr UnitInfo unit_table[] = {
    {Group::circuit, Place::after_overdrive, UnitOf<effects::CircuitSlot, slot_settings<0>>::make},
    {Group::circuit_b, Place::after_overdrive, UnitOf<effects::CircuitSlot, slot_settings<1>>::make},
    {Group::circuit_c, Place::after_overdrive, UnitOf<effects::CircuitSlot, slot_settings<2>>::make},
    {Group::overdrive, Place::before_overdrive, UnitOf<effects::Overdrive, overdrive_settings>::make},
    {Group::tube, Place::after_overdrive, UnitOf<effects::TubePreamp, tube_settings>::make},
    {Group::cabinet, Place::after_overdrive, UnitOf<effects::Cabinet, cabinet_settings>::make},
    {Group::output, Place::after_cabinet, UnitOf<effects::Expression, expression_settings>::make},
    {Group::output, Place::after_cabinet, UnitOf<effects::Reverb, reverb_settings>::make},
    {Group::output, Place::after_cabinet, UnitOf<effects::Width, width_settings>::make},
    {Group::output, Place::after_cabinet, UnitOf<effects::Pan, pan_settings>::make},
    {Group::output, Place::after_cabinet, UnitOf<effects::Gain, level_gain>::make},
    {Group::player, Place::after_cabinet, UnitOf<effects::Gain, master_gain>::make},
    {Group::player, Place::after_cabinet, UnitOf<effects::OutputLimiter, limiter_settings>::make},
};

}  // namespace

std::span<const UnitInfo> unit_list() noexcept { return unit_table; }

}  // namespace reedbar
