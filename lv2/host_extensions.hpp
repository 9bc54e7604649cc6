#pragma once

#include <lv2/core/lv2.h>

#include <cstdint>

// Three ways in which hosts let a plugin move its own controls. None is part of LV2 itself, so no package has their
// headers. The names and layouts are the hosts'.
namespace reedbar::lv2 {

/// A feature of mod-host, and of Carla after 2.5. Only within run().
inline constexpr const char* port_request_uri = "http://kx.studio/ns/lv2ext/control-input-port-change-request";

struct PortRequestFeature {
  void* host;
  int (*request)(void* host, std::uint32_t port, float value);
};

/// An interface that Carla 2.5 calls between blocks. In `select`, and nowhere else, a plugin may write its input ports.
inline constexpr const char* programs_interface_uri = "http://kxstudio.sf.net/ns/lv2ext/programs#Interface";

struct ProgramEntry {
  std::uint32_t bank, number;
  const char* name;
};

struct ProgramsInterface {
  const ProgramEntry* (*entry)(LV2_Handle plugin, std::uint32_t index);
  void (*select)(LV2_Handle plugin, std::uint32_t bank, std::uint32_t number);
};

/// Ardour takes a `finalize` object from an output that supports `messages`, and sets any port that is a `controller`.
namespace ardour {
inline constexpr const char* messages_uri = "http://ardour.org/lv2/automate#automationControl";
inline constexpr const char* controller_uri = "http://ardour.org/lv2/automate#automationController";
inline constexpr const char* finalize_uri = "http://ardour.org/lv2/automate#finalize";
inline constexpr const char* port_uri = "http://ardour.org/lv2/automate#parameter";
inline constexpr const char* value_uri = "http://ardour.org/lv2/automate#value";
}  // namespace ardour

}  // namespace reedbar::lv2
