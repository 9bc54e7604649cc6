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

  /// Calls `take(param, value)` for each port that has changed since the last call.
  template <class Take>
  void read_changes(Take&& take) noexcept {
    const bool all = std::exchange(read_all_, false);
    for (Knob& knob : knobs_) {
      const float value = knob.value();
      // Compared as bits, a NaN is a change only once.
      const auto bits = std::bit_cast<std::uint32_t>(value);
      if (bits == knob.last_bits && !all) [[likely]] {
        continue;
      }
      knob.last_bits = bits;
      take(knob.row->param, value);
    }
  }

  /// Makes the next read_changes() take every port.
  void forget_values() noexcept { read_all_ = true; }

  bool have_been_read() const noexcept { return !read_all_; }

  /// What the port holds at this moment. The plugin must have it.
  float value_now(Param param) const noexcept;

  /// Writes the input ports of the sound, which only the programs interface allows.
  void write_sound(const ParameterValues& sound) noexcept;

  Buffers audio;
  const LV2_Atom_Sequence* control = nullptr;
  LV2_Atom_Sequence* notify = nullptr;
  float* latency = nullptr;
  float* peak = nullptr;

 private:
  struct Knob {
    const Parameter* row;
    float* port = nullptr;
    std::uint32_t last_bits = 0;

    float value() const noexcept { return port != nullptr ? *port : row->default_value; }
  };

  std::vector<std::variant<Port, Parameter>> by_index_;
  std::vector<Knob> knobs_;
  bool read_all_ = true;
};

}  // namespace reedbar::lv2
