#include "server/care/board_watch.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "server/kernel_file.hpp"
#include "server/log.hpp"
#include "text/numbers.hpp"

namespace reedbar::server {
namespace {

/// The file `reading` of the device in `devices` whose file `label` says `name`; empty if there is none.
std::filesystem::path find_sensor(const std::filesystem::path& devices, const char* label, std::string_view name,
                                  const char* reading) {
  std::error_code error;
  for (std::filesystem::directory_iterator each(devices, error), end; !error && each != end; each.increment(error)) {
    if (first_line(each->path() / label) == name) return each->path() / reading;
  }
  return {};
}

}  // namespace

BoardWatch::BoardWatch(std::filesystem::path sys) : sys_(std::move(sys)) {}

BoardHealth BoardWatch::look(Clock::time_point now) {
  // At boot, a driver may load after us.
  if ((temperature_file_.empty() || alarm_file_.empty()) && search_interval_.due(now)) {
    temperature_file_ = find_sensor(sys_ / "class/thermal", "type", "cpu-thermal", "temp");
    alarm_file_ = find_sensor(sys_ / "class/hwmon", "name", "rpi_volt", "in0_lcrit_alarm");
  }
  const BoardHealth before = health_;
  const long long millidegrees = text::parse_integer(first_line(temperature_file_)).value_or(0);
  health_.celsius = static_cast<int>(std::clamp(millidegrees / 1000, -273LL, 999LL));
  health_.hot = health_.celsius >= (before.hot ? cool_below_celsius : hot_from_celsius);
  if (first_line(alarm_file_) == "1") last_dip_ = now;
  health_.short_of_power = last_dip_ && now < *last_dip_ + dip_shown_for;

  if (health_.hot && !before.hot) {
    log_warning(fmt::format("the processor is at {} °C, and slows down; give it air", health_.celsius));
  }
  if (health_.short_of_power && !before.short_of_power) {
    log_warning("the supply's voltage dipped; use a stronger supply, or a powered USB hub");
  }
  return health_;
}

}  // namespace reedbar::server
