#include "engine/unit_settings.hpp"

#include "text/words.hpp"

namespace reedbar {

effects::OverdriveSettings overdrive_settings(const ParameterValues& values) noexcept {
  return {.on = values[Param::drive_on] != 0,
          .drive = values[Param::drive_gain],
          .tone = values[Param::drive_tone],
          .level = values[Param::drive_level]};
}

effects::SlotSettings slot_settings(const ParameterValues& values) noexcept {
  effects::SlotSettings settings{.circuit = static_cast<int>(values[Param::circuit]),
                                 .level_db = values[Param::circuit_level]};
  static_assert(slot_knobs.size() == effects::slot_knob_count);
  for (std::size_t i = 0; i < slot_knobs.size(); ++i) settings.knobs[i] = values[slot_knobs[i]];
  return settings;
}

effects::TubeSettings tube_settings(const ParameterValues& values) noexcept {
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

effects::ReverbSettings reverb_settings(const ParameterValues& values) noexcept {
  return {.mix = values[Param::reverb_mix],
          .decay_seconds = values[Param::reverb_decay],
          .size = values[Param::reverb_size]};
}

std::string_view built_in_netlist_named(std::string_view name) noexcept {
  const auto names = parameter(Param::circuit).choices;
  for (int circuit = 0; circuit < std::ssize(names); ++circuit) {
    if (text::equal_ignoring_case(names[circuit], name)) return effects::built_in_netlist(circuit);
  }
  return "";
}

}  // namespace reedbar
