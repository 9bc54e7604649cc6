#pragma once

#include <array>
#include <cstdint>

#include "host_extensions.hpp"
#include "host_features.hpp"
#include "plugin/controls.hpp"
#include "plugin/sequences.hpp"

namespace reedbar::lv2 {

/// Asks the host to move its controls to where a program change has put the sound, in each way that a host is known
/// to offer. Nothing depends on the answer.
class PortRequests {
 public:
  PortRequests(const PluginInfo& plugin, const LV2_URID_Map& map, const Protocol& protocol, Features features);

  /// Only within run(). What finds no room is sent in a later block.
  void send(Controls& controls, EventWriter& notify) noexcept;

 private:
  /// The atom that Ardour takes, laid out as a forge would.
  struct Finalize {
    LV2_Atom_Object object;
    LV2_Atom_Property_Body port_key;
    std::int32_t port = 0, port_padding = 0;
    LV2_Atom_Property_Body value_key;
    float value = 0, value_padding = 0;
  };

  const PortRequestFeature* feature_;
  const Message state_changed_;
  Finalize finalize_;
  std::array<std::uint32_t, parameter_count> port_of_{};
  ParamSet unsent_;
  bool needs_saving_ = false;
};

}  // namespace reedbar::lv2
