#include "stage/channel_settings.hpp"

#include <cstdint>

namespace reedbar::stage {

void ChannelSettings::add(const MidiBytes& message) {
  const bool is_controller = midi::kind(message[0]) == midi::control_change;
  if (!is_controller && midi::kind(message[0]) != midi::pitch_bend) return;
  int& selected = selected_parameters_[midi::channel(message[0])];
  int parameter = midi::no_parameter;
  switch (is_controller ? message[1] : -1) {
    case midi::all_sound_off:
    case midi::velocity_prefix:
    case midi::data_increment:
    case midi::data_decrement: return;
    case midi::registered_low: selected = (selected & 0x3F80) | message[2]; break;
    case midi::registered_high: selected = (selected & 0x7F) | message[2] << 7; break;
    case midi::unregistered_low:
    case midi::unregistered_high:
    case midi::reset_controllers: selected = midi::no_parameter; break;
    case midi::data_entry:
    case midi::data_entry_fine:
      if (selected > midi::mpe_parameter) return;  // The last that the engine knows.
      parameter = selected;
      break;
    default: break;
  }
  std::erase_if(settings_, [&](const Setting& old) {
    return old.bytes[0] == message[0] && (!is_controller || old.bytes[1] == message[1]) && old.parameter == parameter;
  });
  settings_.push_back({message, parameter});
}

std::vector<MidiBytes> ChannelSettings::messages() const {
  std::vector<MidiBytes> all;
  for (const auto& [bytes, parameter] : settings_) {
    if (parameter != midi::no_parameter) {
      all.push_back({bytes[0], midi::registered_high, 0});
      all.push_back({bytes[0], midi::registered_low, static_cast<std::uint8_t>(parameter)});
    }
    all.push_back(bytes);
  }
  return all;
}

}  // namespace reedbar::stage
