#include "server/jack/patcher.hpp"

#include <algorithm>

#include "server/jack/client.hpp"

namespace reedbar::server {
namespace {

constexpr std::size_t max_remembered_cables = 128;

// A dying server or port also takes its connections away, but then is gone itself well within a second.
constexpr int looks_until_unplugged_by_hand = 10;

template <class Item>
bool holds(const std::vector<Item>& items, const Item& item) {
  return std::ranges::find(items, item) != items.end();
}

std::vector<std::string> find_ports(jack_client_t* client, const char* type, unsigned long direction,
                                    const PortPatterns& patterns) {
  if (!patterns) return port_names(client, type, direction | JackPortIsPhysical);
  auto ports = port_names(client, type, direction);
  std::erase_if(ports, [&](const std::string& port) { return !port_matches(client, port, *patterns); });
  return ports;
}

}  // namespace

std::vector<std::string> chosen_outputs(jack_client_t* client, const JackSettings& settings) {
  const auto find = [&](const PortPatterns& patterns) {
    return find_ports(client, JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput, patterns);
  };
  if (!settings.outputs || settings.outputs->size() < 2) {
    auto ports = find(settings.outputs);
    ports.resize(std::min<std::size_t>(ports.size(), 2));
    return ports;
  }
  std::vector<std::string> ports;
  for (const std::string& pattern : *settings.outputs) {
    auto found = find(std::vector{pattern});
    if (!ports.empty()) std::erase(found, ports.front());  // Both sides into one port would be 6 dB too loud.
    if (found.empty()) break;
    ports.push_back(found.front());
  }
  return ports;
}

std::vector<std::string> chosen_keyboards(jack_client_t* client, const JackSettings& settings) {
  auto ports = find_ports(client, JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput, settings.keyboards);
  std::erase_if(ports, [&](const std::string& port) { return port_matches(client, port, settings.ignore); });
  return ports;
}

void Patcher::forget_port(const std::string& port) {
  std::erase_if(made_, [&](const Made& made) { return made.cable.other == port; });
}

void Patcher::patch(jack_client_t* client, const OwnPorts& ports, const BeforeKeyboard& before_keyboard) {
  std::vector<Cable> present;
  for (const OwnPort own : {OwnPort::midi_in, OwnPort::left, OwnPort::right}) {
    for (const std::string& other : connections_of(client, ports[static_cast<int>(own)])) {
      present.push_back({own, other});
    }
  }
  std::vector<Cable> wanted = chosen(client);
  learn_from(present, wanted);
  wanted.insert(wanted.end(), by_others_.begin(), by_others_.end());

  for (const Cable& cable : wanted) {
    const char* own = jack_port_name(ports[static_cast<int>(cable.own)]);
    const char* other = cable.other.c_str();
    if (std::ranges::count(made_, cable, &Made::cable) > 0 || jack_port_by_name(client, other) == nullptr) continue;
    if (cable.own == OwnPort::midi_in) before_keyboard(cable.other);
    // It fails until the other client is active, and is tried again at the next look.
    const int error =
        cable.own == OwnPort::midi_in ? jack_connect(client, other, own) : jack_connect(client, own, other);
    if (error == 0) made_.push_back({cable});
  }
}

std::vector<Patcher::Cable> Patcher::chosen(jack_client_t* client) const {
  std::vector<Cable> cables;
  for (const std::string& port : chosen_outputs(client, settings_)) {
    cables.push_back({cables.empty() ? OwnPort::left : OwnPort::right, port});
  }
  for (const std::string& port : chosen_keyboards(client, settings_)) cables.push_back({OwnPort::midi_in, port});
  return cables;
}

void Patcher::learn_from(const std::vector<Cable>& present, const std::vector<Cable>& ours) {
  for (const Cable& cable : present) {
    const bool known = std::ranges::count(made_, cable, &Made::cable) > 0;
    if (!known) made_.push_back({cable});
    if (!holds(ours, cable) && !holds(by_others_, cable)) by_others_.push_back(cable);
  }
  if (by_others_.size() > max_remembered_cables) by_others_.erase(by_others_.begin());
  for (Made& made : made_) {
    made.looks_missing =
        holds(present, made.cable) ? 0 : std::min(made.looks_missing + 1, looks_until_unplugged_by_hand);
    if (made.looks_missing == looks_until_unplugged_by_hand) std::erase(by_others_, made.cable);
  }
}

}  // namespace reedbar::server
