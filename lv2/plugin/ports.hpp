#pragma once

#include <lv2/atom/atom.h>

#include <bit>
#include <cstdint>
#include <utility>
#include <variant>
#include <vector>

#include "catalogue.hpp"
#include "plugin/processor.hpp"

namespace reedbar::lv2 {

/// The host's buffers. It may connect them at any time, or never. Audio thread, but for the constructor.
class Ports {
 public:
  explicit Ports(const PluginInfo& plugin);
  Ports(const Ports&) = delete;
  Ports& operator=(const Ports&) = delete;

  void connect(std::uint32_t index, void* buffer) noexcept;

  /// Sets each parameter whose port has changed since the last call.
  void send_changes(Processor& processor) noexcept {
    const bool all = std::exchange(send_all_, false);
    for (Knob& knob : knobs_) {
      // Compared as bits, a NaN is a change only once.
      const auto bits = std::bit_cast<std::uint32_t>(*knob.port);
      if (bits == knob.last_bits && !all) [[likely]] {
        continue;
      }
      knob.last_bits = bits;
      processor.set(knob.row->param, knob.row->clamped(*knob.port));
    }
  }

  /// Makes the next send_changes() set every parameter.
  void forget_values() noexcept { send_all_ = true; }

  bool have_been_sent() const noexcept { return !send_all_; }

  Buffers audio;
  const LV2_Atom_Sequence* control = nullptr;
  LV2_Atom_Sequence* notify = nullptr;
  float* latency = nullptr;
  float* peak = nullptr;

 private:
  struct Knob {
    const float* port;  // The row's default while the port is not connected.
    const Parameter* row;
    std::uint32_t last_bits = 0;
  };

  std::vector<std::variant<Port, Parameter>> by_index_;
  std::vector<Knob> knobs_;
  bool send_all_ = true;
};

}  // namespace reedbar::lv2
