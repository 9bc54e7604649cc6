#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "server/cards/card.hpp"
#include "server/cards/report.hpp"
#include "server/settings.hpp"

// What `reedbar doctor` looks at. No check changes anything.
namespace reedbar::server {

struct Finding {
  std::string subject;
  std::string seen;
  std::string fix = {};  // Empty if all is well.
};
using Findings = std::vector<Finding>;

/// Real-time priority and locked memory, as this process may have them.
Findings check_limits();

/// The same for the stage rig's service, whose limits are its own, and whether it runs. `root` is "/", or a copy of
/// its /sys and /proc.
Findings check_service(const std::filesystem::path& root);
Findings check_governor(const std::filesystem::path& root);

/// Each card with its mixer, and what reedbar-jack makes of them if it runs.
Findings check_sound_cards(const std::vector<Card>& cards, const std::optional<CardReport>& rig);

/// Where the log is kept, and its last warnings. They are history, so none has a fix.
Findings check_log(const std::filesystem::path& state_folder);

inline constexpr const char* rig_configuration = "/etc/reedbar/config.toml";
inline constexpr const char* rig_state_folder = "/var/lib/reedbar";

struct JackCheckup {
  Findings findings;  // The server, outputs and MIDI ports.
  double sample_rate = 48000;
  int period_frames = 0;  // 0 if there is no server.
};
JackCheckup check_jack(const JackSettings& settings);

/// The presets and files that the configuration names.
Findings check_configured_sound(const Settings& settings);
Findings check_state_folder(const std::filesystem::path& folder);
Findings check_network(const Settings& settings);

/// The dearest sound that needs no file: every unit on, with the fuzz in the slot.
ParameterValues whole_rig();

/// Times the engine, for a few seconds, and recommends a buffer size.
Findings check_speed(double sample_rate, int period_frames);

/// The shortest period that is safe, given the seconds that each run of `block_frames` took; 0 if none is.
int safe_period_frames(const std::vector<double>& block_seconds, int block_frames, double sample_rate);

}  // namespace reedbar::server
