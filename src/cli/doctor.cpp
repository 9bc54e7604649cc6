#include <fmt/core.h>

#include <cstdio>
#include <cstdlib>

#include "cli/commands.hpp"
#include "files/folders.hpp"
#include "server/configuration.hpp"
#include "server/doctor/findings.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::cli {
namespace {

constexpr const char* rig_configuration = "/etc/reedbar/config.toml";

void print(const server::Findings& findings) {
  for (const server::Finding& finding : findings) {
    fmt::print("{:<4} {:<14} {}\n", finding.fix.empty() ? "ok" : "!!", finding.subject, text::printable(finding.seen));
    if (!finding.fix.empty()) fmt::print("{:<19} fix: {}\n", "", text::printable(finding.fix));
  }
  std::fflush(stdout);
}

server::Finding describe(const std::filesystem::path& file) {
  if (!file.empty()) return {"Configuration", file.string()};
  std::error_code ignored;
  if (!std::filesystem::exists(rig_configuration, ignored)) return {"Configuration", "none, so the defaults apply"};
  return {"Configuration", "this user has none, and the stage rig has its own",
          fmt::format("sudo -u reedbar reedbar doctor --config {} --state-dir /var/lib/reedbar", rig_configuration)};
}

}  // namespace

// Findings are advice. Only a configuration that would stop the server is bad input, with status 1.
int doctor(const DoctorOptions& options) {
  int status = EXIT_SUCCESS;
  server::Settings settings;
  try {
    const std::filesystem::path file = server::configuration_file(options.config);
    settings = server::read_configuration(file);
    print({describe(file)});
  } catch (const text::InputError& error) {
    print({{"Configuration", error.what(), "correct it; the server will not start until then"}});
    status = EXIT_FAILURE;
  }
  settings.state_folder = files::state_folder(options.state_dir);
  print(server::check_configured_sound(settings));
  print(server::check_state_folder(settings.state_folder));
  print(server::check_limits());
  print(server::check_governor("/"));
  print(server::check_sound_cards("/"));
  const server::JackCheckup jack = server::check_jack(settings.jack);
  print(jack.findings);
  print(server::check_network(settings));
  print(server::check_speed(jack.sample_rate, jack.period_frames));
  return status;
}

}  // namespace reedbar::cli
