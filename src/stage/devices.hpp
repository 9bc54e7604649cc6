#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "stage/audio/midi_source.hpp"

namespace reedbar::stage {

class Dispatcher;

/// A MIDI port, or in a limit a pattern for some, with what it is obeyed in.
struct Device {
  std::string name;
  DeviceRoles roles = {};

  bool operator==(const Device&) const = default;
};

/// Throws text::InputError unless a port could have that name.
std::string require_device_name(const std::string& name);

Message devices_message(const std::vector<Device>& connected);

/// Which devices are limited to what. The host applies them, since it knows the ports' names. Control thread only.
class DeviceLimits {
 public:
  static constexpr std::size_t max_limits = 64;

  /// Adds /device/limit.
  explicit DeviceLimits(Dispatcher& dispatcher);

  void configure(std::vector<Device> limits);
  void restore(std::vector<Device> limits) { chosen_ = std::move(limits); }
  const std::vector<Device>& chosen() const { return chosen_; }

  /// Of those that match a port, the last counts: one that was chosen by a command, or else the longest pattern.
  std::vector<Device> all() const;

 private:
  std::vector<Device> configured_, chosen_;
};

}  // namespace reedbar::stage
