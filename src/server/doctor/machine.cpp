#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <fstream>

#include "server/doctor/findings.hpp"

namespace reedbar::server {
namespace {

namespace fs = std::filesystem;

constexpr rlim_t wanted_priority = 80;  // What reedbar-jack gives jackd.

rlim_t limit_of(decltype(RLIMIT_RTPRIO) resource) {
  rlimit limit{};
  ::getrlimit(resource, &limit);
  return limit.rlim_cur;
}

std::string limit_fix(std::string_view line) {
  return fmt::format(
      "put '@audio - {}' in /etc/security/limits.d/audio.conf, join the group audio and log in again; "
      "the system service has its own limits and needs none of this",
      line);
}

std::string first_line(const fs::path& file) {
  std::string line;
  std::getline(std::ifstream(file), line);
  return line;
}

std::vector<fs::path> entries_starting(const fs::path& folder, std::string_view prefix) {
  std::vector<fs::path> found;
  std::error_code missing;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, missing)) {
    if (entry.path().filename().string().starts_with(prefix)) found.push_back(entry.path());
  }
  std::ranges::sort(found);
  return found;
}

bool can_play(const fs::path& card) {
  return std::ranges::any_of(entries_starting(card, "pcm"),
                             [](const fs::path& pcm) { return pcm.string().ends_with('p'); });
}

}  // namespace

Findings check_limits() {
  const rlim_t priority = limit_of(RLIMIT_RTPRIO);
  const rlim_t locked_bytes = limit_of(RLIMIT_MEMLOCK);
  const bool unlimited = locked_bytes == RLIM_INFINITY;
  return {{"Limits", fmt::format("real-time priority up to {}", std::min<rlim_t>(priority, 99)),
           priority >= wanted_priority ? "" : limit_fix("rtprio 95")},
          {"Limits",
           unlimited ? "memory can be locked" : fmt::format("only {} KiB of memory can be locked", locked_bytes >> 10),
           unlimited ? "" : limit_fix("memlock unlimited")}};
}

Findings check_governor(const fs::path& root) {
  const auto policies = entries_starting(root / "sys/devices/system/cpu/cpufreq", "policy");
  if (policies.empty()) return {{"CPU governor", "there is none: the clock speed is not this system's to choose"}};
  for (const fs::path& policy : policies) {
    if (const std::string governor = first_line(policy / "scaling_governor"); governor != "performance") {
      return {{"CPU governor", governor + " slows the CPU between notes",
               "echo performance | sudo tee /sys/devices/system/cpu/cpufreq/policy*/scaling_governor"}};
    }
  }
  return {{"CPU governor", "performance"}};
}

Findings check_sound_cards(const fs::path& root) {
  Findings findings;
  for (const fs::path& card : entries_starting(root / "proc/asound", "card")) {
    if (!can_play(card)) continue;
    findings.push_back({"Sound card", first_line(card / "id") + (first_line(card / "usbid").empty() ? "" : " (USB)")});
  }
  if (findings.empty()) {
    return {{"Sound card", "none that can play", "plug in a USB interface, or name your HAT's overlay in config.txt"}};
  }
  return findings;
}

}  // namespace reedbar::server
