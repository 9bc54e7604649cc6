#pragma once

#include <cstdint>

#include "packets.hpp"
#include "plugin/controls.hpp"
#include "plugin/sequences.hpp"

namespace reedbar::lv2 {

/// Tells a window what no port can: the keys that are down, and a program's values. Audio thread.
class WindowFeed {
 public:
  explicit WindowFeed(const Packets& packets) noexcept : packets_(packets) {}

  /// A window has opened. Before the first, nothing is sent.
  void start() noexcept {
    started_ = true;
    keys_sent_.reset();
    revision_sent_ = 0;
  }

  /// What finds no room is sent in a later block, as it is by then.
  void send(const Processor& processor, const Controls& controls, double seconds, EventWriter& notify) noexcept {
    if (!started_) return;
    if (const HeldKeys keys = processor.held_keys(); keys != keys_sent_ && notify.write(packets_.keys.write(keys))) {
      keys_sent_ = keys;
    }
    seconds_since_values_ += seconds;
    if (controls.revision() == revision_sent_ || seconds_since_values_ < seconds_between_values) return;
    if (!notify.write(packets_.heard.write(controls.heard()))) return;
    revision_sent_ = controls.revision();
    seconds_since_values_ = 0;
  }

 private:
  /// Automation changes a value in every block, and hosts refresh a window about this often.
  static constexpr double seconds_between_values = 1.0 / 30;

  const Packets& packets_;
  bool started_ = false;
  HeldKeys keys_sent_;
  std::uint32_t revision_sent_ = 0;
  double seconds_since_values_ = seconds_between_values;
};

}  // namespace reedbar::lv2
