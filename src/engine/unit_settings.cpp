#include "engine/unit_settings.hpp"

namespace reedbar {

effects::OverdriveSettings overdrive_settings(const ParameterValues& values) noexcept {
  return {.on = values[Param::drive_on] != 0,
          .drive = values[Param::drive_gain],
          .tone = values[Param::drive_tone],
          .level = values[Param::drive_level]};
}

effects::SlotSettings slot_settings(const ParameterValues& values) noexcept {
  return {
      .circuit = static_cast<int>(values[Param::circuit]),
      .knobs = {values[Param::circuit_1], values[Param::circuit_2], values[Param::circuit_3], values[Param::circuit_4]},
      .level_db = values[Param::circuit_level]};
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

}  // namespace reedbar
