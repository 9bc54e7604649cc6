#include <fmt/core.h>

#include <cstdio>
#include <cstdlib>

#include "cli/commands.hpp"
#include "files/folders.hpp"
#include "server/configuration.hpp"
#include "server/doctor/findings.hpp"
#include "text/words.hpp"

namespace reedbar::cli {
namespace {

using server::rig_configuration;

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
          fmt::format("sudo -u reedbar reedbar doctor --config {} --state-dir {}", rig_configuration,
                      server::rig_state_folder)};
}

}  // namespace

// Findings are advice. Only a configuration that would stop a plain `reedbar serve` is bad input, with status 1.
int doctor(const DoctorOptions& options) {
  const std::filesystem::path file = server::configuration_file(options.config);
  server::Settings settings = server::read_configuration(file, server::OnFault::skip);
  if (settings.problems.empty()) print({describe(file)});
  for (const std::string& problem : settings.problems) {
    print({{"Configuration", problem,
            settings.faulty ? "correct it; until then the server starts only with --play-anyway, as the service does"
                            : "move it, unless that is what you meant"}});
  }
  settings.state_folder = files::state_folder(options.state_dir);
  if (!settings.state_folder.has_filename()) settings.state_folder = settings.state_folder.parent_path();
  print(server::check_configured_sound(settings));
  print(server::check_state_folder(settings.state_folder));
  print(server::check_log(settings.state_folder));
  const bool is_rig = settings.state_folder == server::rig_state_folder;
  print(is_rig ? server::check_service("/") : server::check_limits());
  print(server::check_governor("/"));
  print(server::check_sound_cards(server::list_cards(), server::read_card_report()));
  const server::JackCheckup jack = server::check_jack(settings.jack);
  print(jack.findings);
  print(server::check_network(settings));
  print(server::check_speed(jack.sample_rate, jack.period_frames));
  return settings.faulty ? EXIT_FAILURE : EXIT_SUCCESS;
}

}  // namespace reedbar::cli
