#include <fcntl.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdlib>

#include "cli/commands.hpp"
#include "files/disk.hpp"
#include "files/folders.hpp"
#include "server/configuration.hpp"
#include "server/log.hpp"
#include "server/log_file.hpp"
#include "server/server.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::cli {
namespace {

// Set for the process that replaces one that hung, which must go on from the saved sound and not the starting one.
constexpr const char* resuming_variable = "REEDBAR_RESUMING";

std::atomic<bool> stop_wanted = false;

server::StartingSound starting_sound(const SoundOptions& options) {
  server::StartingSound sound{"", options.preset, {}, options.paths};
  for (const std::string& assignment : options.assignments) {
    ParameterValues values;
    values.assign(assignment);
    const Param param = require_parameter(text::trimmed(text::split(assignment, '=').front())).param;
    sound.values.emplace_back(param, values[param]);
  }
  return sound;
}

void override_network(const ServeOptions& options, server::NetworkSettings& network) {
  if (options.osc_port) network.osc_port = static_cast<std::uint16_t>(*options.osc_port);
  if (options.http_port) network.http_port = static_cast<std::uint16_t>(*options.http_port);
  if (!options.listen.empty()) network.listen = server::require_address(options.listen);
  if (!options.allow.empty()) network.allow.clear();
  for (const std::string& subnet : options.allow) network.allow.push_back(server::require_subnet(subnet));
  network.lan = network.lan || options.lan;
}

server::Settings settings_from(const ServeOptions& options) {
  server::Settings settings = server::read_configuration(
      server::configuration_file(options.config), options.play_anyway ? server::OnFault::skip : server::OnFault::stop);
  settings.state_folder = files::state_folder(options.state_dir);
  if (!options.jack_name.empty()) settings.jack.name = server::require_client_name(options.jack_name);
  override_network(options, settings.network);
  settings.flagged_sound = starting_sound(options.sound);
  if (std::getenv(resuming_variable) != nullptr) {
    ::prctl(PR_SET_NAME, "reedbar");  // Rather than "exe".
    for (server::StartingSound* sound : {&settings.configured_sound, &settings.flagged_sound}) {
      sound->set_list = sound->preset = "";
      sound->values.clear();
    }
  }
  return settings;
}

void prepare_process() {
  // Were one of the standard three closed, a socket or the state file would take its number and get the log.
  for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; ++descriptor) {
    if (::fcntl(descriptor, F_GETFD) < 0) ::open("/dev/null", O_RDWR);
  }
  for (const int number : {SIGTERM, SIGINT, SIGHUP}) {
    const auto before = std::signal(number, [](int /*number*/) { stop_wanted = true; });
    if (number == SIGHUP && before == SIG_IGN) std::signal(number, SIG_IGN);  // Started by nohup.
  }
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

// The process keeps its id, so neither systemd nor a shell sees it go.
[[noreturn]] void start_again() {
  std::string command_line = files::read_bytes("/proc/self/cmdline", 1 << 20);
  std::vector<char*> arguments;
  for (std::size_t at = 0; at < command_line.size(); at = command_line.find('\0', at) + 1) {
    arguments.push_back(&command_line[at]);
  }
  arguments.push_back(nullptr);
  ::setenv(resuming_variable, "1", 1);
  ::close_range(STDERR_FILENO + 1, ~0U, CLOSE_RANGE_CLOEXEC);
  ::execv("/proc/self/exe", arguments.data());
  std::_Exit(EXIT_FAILURE);
}

// main() prints a fatal error, but by then the log's file has closed.
server::Ending run_noting_failure(const server::Settings& settings) try {
  return server::run_server(settings, stop_wanted);
} catch (const std::exception& error) {
  server::LogFile::add("reedbar: warning: " + text::printable(error.what()));
  throw;
}

server::Ending play_and_log(const server::Settings& settings) {
  const server::LogFile log_file(settings.state_folder);
  const server::Ending ending = run_noting_failure(settings);
  if (ending == server::Ending::stopped) {
    server::log_info("stopped");
  } else {
    server::log_warning("the JACK library has hung; starting again");
  }
  return ending;
}

}  // namespace

int serve(const ServeOptions& options) {
  prepare_process();
  if (play_and_log(settings_from(options)) == server::Ending::stuck_in_jack) start_again();
  return EXIT_SUCCESS;
}

}  // namespace reedbar::cli
