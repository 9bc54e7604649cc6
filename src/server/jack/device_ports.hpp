#pragma once

#include <jack/jack.h>

#include <array>
#include <atomic>
#include <string>
#include <vector>

#include "server/stage_names.hpp"
#include "stage/audio/audio_thread.hpp"
#include "stage/devices.hpp"

namespace reedbar::server {

/// Tells the MIDI devices apart. JACK merges all that is connected to midi_in, so each of them also gets a cable to a
/// port of its own, device_N, and is heard through that. Calls are for the keeper's thread unless they say otherwise.
class DevicePorts {
 public:
  /// Frees the port of each device that is no longer connected to midi_in, and releases what it held.
  void drop_the_gone(jack_client_t* client, const std::vector<std::string>& connected);

  /// Gives the device a port if it has none, and applies its limit. If that is done before it is connected to midi_in,
  /// even its first message is known to be its own.
  DeviceRoles admit(jack_client_t* client, const std::string& device, const std::vector<Device>& limits);

  /// The ports that have been registered.
  std::vector<jack_port_t*> ports() const;

  /// Any thread. A cable has left that port of ours.
  void disconnected(const jack_port_t* own, const jack_port_t* midi_in) noexcept;

  /// Audio thread. Gives it the period's events in order of time, and tells it of devices that have gone.
  void play(AudioThread& audio, void* midi_in_buffer, jack_nframes_t frames) noexcept;

 private:
  struct Slot {
    std::string device;
    std::atomic<jack_port_t*> port = nullptr;
    std::atomic<DeviceRoles> roles = DeviceRoles{};
    std::atomic<bool> gone = false;
  };
  static_assert(std::atomic<DeviceRoles>::is_always_lock_free);

  std::array<Slot, midi_source::first_device + midi_source::max_devices> slots_;  // By source. The first has no port.
  std::vector<std::string> connected_;
};

}  // namespace reedbar::server
