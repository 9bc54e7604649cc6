#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "server/net/ip_address.hpp"
#include "server/stage_names.hpp"
#include "stage/controls/mapping.hpp"
#include "stage/devices.hpp"
#include "stage/starting_sound.hpp"

// What the configuration file and the flags of `reedbar serve` say.
namespace reedbar::server {

struct NetworkSettings {
  std::optional<IpAddress> listen;  // Use listen_address().
  std::vector<Subnet> allow;
  bool lan = false;
  std::uint16_t osc_port = 7770;   // 0 is off.
  std::uint16_t http_port = 7771;  // 0 is off.
  std::string pin;                 // If empty, the web remote makes one and keeps it in the state folder.

  /// `listen` if given; else 127.0.0.1, or with `lan` "::", which stands for every interface, IPv4 included.
  IpAddress listen_address() const { return listen ? *listen : *IpAddress::parse(lan ? "::" : "127.0.0.1"); }
};

/// Shell patterns for JACK ports. Without a list, hardware ports are used.
using PortPatterns = std::optional<std::vector<std::string>>;

struct JackSettings {
  std::string name = "reedbar";
  PortPatterns outputs;
  PortPatterns keyboards;
  std::vector<std::string> ignore;
};

struct Settings {
  NetworkSettings network;
  JackSettings jack;
  std::filesystem::path state_folder;  // Empty if the user has none: then nothing is remembered.

  /// A rig plays on without what its configuration names; a flag that cannot be obeyed is an error.
  StartingSound configured_sound;
  StartingSound flagged_sound;

  std::vector<Mapping> controllers;
  std::vector<Device> devices;  // Their limits.

  std::vector<std::string> problems;  // Lines of the configuration that were skipped, or look like mistakes.
  bool faulty = false;                // Whether it would have stopped the server but for --play-anyway.
};

}  // namespace reedbar::server
