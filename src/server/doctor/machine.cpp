#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <fstream>

#include "server/cards/alsa.hpp"
#include "server/doctor/findings.hpp"
#include "server/kernel_file.hpp"
#include "text/numbers.hpp"
#include "text/words.hpp"

namespace reedbar::server {
namespace {

namespace fs = std::filesystem;

constexpr rlim_t wanted_priority = 80;  // What reedbar-jack gives jackd.

struct Limits {
  rlim_t priority, locked_bytes;
};

Limits limits_in(const fs::path& process) {
  Limits limits{};
  std::ifstream file(process / "limits");
  for (std::string line; std::getline(file, line);) {
    const auto soft_limit = [&](std::string_view name, rlim_t& into) {
      if (!line.starts_with(name)) return;
      const std::string_view word = text::split(text::trimmed(std::string_view(line).substr(name.size())), ' ').front();
      into = word == "unlimited" ? RLIM_INFINITY : text::parse_integer(word).value_or(0);
    };
    soft_limit("Max realtime priority", limits.priority);
    soft_limit("Max locked memory", limits.locked_bytes);
  }
  return limits;
}

Findings judge(const Limits& limits, const std::string& priority_fix, const std::string& memory_fix) {
  const bool unlimited = limits.locked_bytes == RLIM_INFINITY;
  return {{"Limits", fmt::format("real-time priority up to {}", std::min<rlim_t>(limits.priority, 99)),
           limits.priority >= wanted_priority ? "" : priority_fix},
          {"Limits",
           unlimited ? "memory can be locked"
                     : fmt::format("only {} KiB of memory can be locked", limits.locked_bytes >> 10),
           unlimited ? "" : memory_fix}};
}

std::string login_fix(std::string_view line) {
  return fmt::format("put '@audio - {}' in /etc/security/limits.d/audio.conf, join the group audio and log in again",
                     line);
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

}  // namespace

Findings check_limits() {
  return judge(limits_in("/proc/self"), login_fix("rtprio 95"), login_fix("memlock unlimited"));
}

Findings check_service(const fs::path& root) {
  const std::string id = first_line(root / "sys/fs/cgroup/system.slice/reedbar.service/cgroup.procs");
  if (id.empty()) return {{"Service", "it is not running", "sudo systemctl enable --now reedbar-jack reedbar"}};
  Findings findings = judge(limits_in(root / "proc" / id), "restore LimitRTPRIO=95 in reedbar.service",
                            "restore LimitMEMLOCK=infinity in reedbar.service");
  findings.insert(findings.begin(), {"Service", "running"});
  return findings;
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

Findings check_sound_cards(const std::vector<Card>& cards, const std::optional<CardReport>& rig) {
  Findings findings;
  for (const Card& card : cards) {
    const std::vector<MixerLevel> levels = playback_levels(card);
    const bool silenced = rig && rig->playing == card.id && std::ranges::any_of(levels, &MixerLevel::muted);
    findings.push_back(
        {"Sound card",
         card.id + (card.kind == CardKind::usb ? " (USB)" : "") + (levels.empty() ? "" : ": " + describe(levels)),
         silenced ? "alsamixer -c " + card.id : ""});
  }
  if (cards.empty()) {
    findings.push_back(
        {"Sound card", "none that can play", "plug in a USB interface, or name your HAT's overlay in config.txt"});
  }
  if (!rig) return findings;
  findings.push_back({"reedbar-jack", rig->summary,
                      rig->playing.empty() ? "plug in a card; 'journalctl -u reedbar-jack' has more" : ""});
  for (const std::string& problem : rig->problems) {
    findings.push_back({"reedbar-jack", problem, "free the card, plug it in again, or see /etc/reedbar/jack.conf"});
  }
  return findings;
}

}  // namespace reedbar::server
