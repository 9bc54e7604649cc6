#include "server/jack/device_ports.hpp"

#include <jack/midiport.h>

#include <algorithm>
#include <span>

#include "server/jack/client.hpp"

namespace reedbar::server {
namespace {

/// Reads one port's events of a period.
class EventCursor {
 public:
  EventCursor() = default;
  explicit EventCursor(void* buffer)
      : buffer_(buffer), count_(buffer != nullptr ? jack_midi_get_event_count(buffer) : 0) {
    advance();
  }

  std::uint32_t count() const { return count_; }
  bool at_end() const { return event_.buffer == nullptr; }
  jack_nframes_t frame() const { return at_end() ? UINT32_MAX : event_.time; }
  std::span<const std::uint8_t> bytes() const { return {event_.buffer, event_.size}; }

  void advance() {
    while (next_ < count_) {
      if (jack_midi_event_get(&event_, buffer_, next_++) == 0 && event_.buffer != nullptr) return;
    }
    event_ = {};
  }

  /// Passes over its twin of that event, if it has one.
  bool skip_twin_of(const EventCursor& other) {
    while (frame() < other.frame()) advance();
    if (frame() != other.frame() || !std::ranges::equal(bytes(), other.bytes())) return false;
    advance();
    return true;
  }

 private:
  void* buffer_ = nullptr;
  std::uint32_t count_ = 0, next_ = 0;
  jack_midi_event_t event_{};
};

DeviceRoles roles_of(jack_client_t* client, const std::string& device, const std::vector<Device>& limits) {
  DeviceRoles roles;
  for (const Device& limit : limits) {
    if (port_matches(client, device, {limit.name})) roles = limit.roles;
  }
  return roles;
}

}  // namespace

// The cables are looked at as well as reported, since PipeWire 1.4 reports nothing when a port goes with its link.
void DevicePorts::drop_the_gone(jack_client_t* client, const std::vector<std::string>& connected) {
  const auto has_gone = [&](const std::string& device) { return std::ranges::count(connected, device) == 0; };
  if (std::ranges::any_of(connected_, has_gone)) slots_[midi_source::unknown_device].gone = true;
  connected_ = connected;
  for (Slot& slot : slots_) {
    if (slot.port == nullptr) continue;
    const std::vector<std::string> cables = connections_of(client, slot.port);
    const bool lost = !slot.device.empty() && (has_gone(slot.device) || std::ranges::count(cables, slot.device) == 0);
    if (lost) slot.device.clear();
    for (const std::string& other : cables) {
      if (other != slot.device) jack_disconnect(client, other.c_str(), jack_port_name(slot.port));
    }
    if (lost) slot.gone = true;
  }
}

DeviceRoles DevicePorts::admit(jack_client_t* client, const std::string& device, const std::vector<Device>& limits) {
  const DeviceRoles roles = roles_of(client, device, limits);
  const auto usable = std::span(slots_).subspan(midi_source::first_device);
  if (const auto own = std::ranges::find(usable, device, &Slot::device); own != usable.end()) {
    if (own->roles.exchange(roles) != roles && !roles.notes) own->gone = true;  // Its releases may not get through.
    return roles;
  }
  const auto slot = std::ranges::find(usable, "", &Slot::device);
  if (slot == usable.end()) return {};
  if (slot->port == nullptr) {
    const std::string name = "device_" + std::to_string(slot - usable.begin() + 1);
    slot->port = jack_port_register(client, name.c_str(), JACK_DEFAULT_MIDI_TYPE, JackPortIsInput, 0);
  }
  slot->roles = roles;
  if (slot->port == nullptr || jack_connect(client, device.c_str(), jack_port_name(slot->port)) != 0) return {};
  slot->device = device;
  return roles;
}

std::vector<jack_port_t*> DevicePorts::ports() const {
  std::vector<jack_port_t*> registered;
  for (const Slot& slot : slots_) {
    if (slot.port != nullptr) registered.push_back(slot.port);
  }
  return registered;
}

void DevicePorts::disconnected(const jack_port_t* own, const jack_port_t* midi_in) noexcept {
  if (own == nullptr) return;
  if (own == midi_in) slots_[midi_source::unknown_device].gone = true;
  for (Slot& slot : slots_) {
    if (slot.port == own) slot.gone = true;
  }
}

void DevicePorts::play(AudioThread& audio, void* midi_in_buffer, jack_nframes_t frames) noexcept {
  std::array<EventCursor, std::tuple_size_v<decltype(slots_)>> cursors;
  std::uint32_t known_events = 0;
  for (std::size_t source = 0; source < slots_.size(); ++source) {
    if (slots_[source].gone.exchange(false)) audio.release(static_cast<MidiSource>(source));
    if (jack_port_t* port = slots_[source].port) cursors[source] = EventCursor(jack_port_get_buffer(port, frames));
    known_events += cursors[source].count();
  }
  // Whatever more midi_in has is from a device that has no port of its own yet.
  auto twins = cursors;
  if (const EventCursor merged(midi_in_buffer); merged.count() > known_events) {
    cursors[midi_source::unknown_device] = merged;
  }
  while (true) {
    EventCursor& next = *std::ranges::min_element(cursors, {}, &EventCursor::frame);
    if (next.at_end()) return;
    const auto source = static_cast<MidiSource>(&next - cursors.data());
    const auto has_twin = [&](EventCursor& twin) { return twin.skip_twin_of(next); };
    if (source != midi_source::unknown_device || std::ranges::none_of(twins, has_twin)) {
      audio.midi(next.frame(), next.bytes(), source, slots_[source].roles);
    }
    next.advance();
  }
}

}  // namespace reedbar::server
