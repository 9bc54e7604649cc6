#pragma once

#include <filesystem>
#include <optional>

#include "server/stage_names.hpp"
#include "server/timing.hpp"

namespace reedbar::server {

struct BoardHealth {
  int celsius = 0;  // 0 if the machine does not say.
  bool hot = false;
  bool short_of_power = false;

  bool operator==(const BoardHealth&) const = default;
};

/// Watches for the two things that make a Raspberry Pi slow its processor down, and logs them. Other machines have
/// neither sensor, and are always well.
class BoardWatch {
 public:
  /// The firmware throttles from 80 °C.
  static constexpr int hot_from_celsius = 80, cool_below_celsius = 75;
  /// The kernel shows a dip for two seconds, and the player may be looking at the keys.
  static constexpr std::chrono::seconds dip_shown_for{60};

  /// `sys` is where sysfs is mounted.
  explicit BoardWatch(std::filesystem::path sys);

  /// Call it once a second.
  BoardHealth look(Clock::time_point now);

 private:
  std::filesystem::path sys_, temperature_file_, alarm_file_;
  Interval search_interval_{std::chrono::seconds(10)};
  std::optional<Clock::time_point> last_dip_;
  BoardHealth health_;
};

}  // namespace reedbar::server
