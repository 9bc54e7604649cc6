#include "system/support/rig.hpp"

#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <csignal>
#include <random>
#include <stdexcept>

#include "support/paths.hpp"

namespace reedbar::test {

// Below the range that the kernel hands out, so that no client takes it while a server is restarting.
int free_port(int socket_type) {
  for (std::random_device entropy;;) {
    const auto port = static_cast<std::uint16_t>(std::uniform_int_distribution(10000, 30000)(entropy));
    const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
    const int descriptor = ::socket(AF_INET, socket_type | SOCK_CLOEXEC, 0);
    if (descriptor < 0) throw std::runtime_error("cannot make a socket");
    const int error = ::bind(descriptor, reinterpret_cast<const sockaddr*>(&address), sizeof address);
    ::close(descriptor);
    if (error == 0) return port;
  }
}

Rig::Rig(std::string jack_name)
    : jack_name_(std::move(jack_name)),
      osc_port_(free_port(SOCK_DGRAM)),
      http_port_(free_port(SOCK_STREAM)),
      osc_(osc_port_) {}

void Rig::launch(const std::vector<std::string>& flags, std::vector<std::string> environment,
                 std::vector<std::string> wrapper) {
  Command command{std::move(wrapper),
                  {"HOME", "DISPLAY", "TERM", "XDG_RUNTIME_DIR", "XDG_STATE_HOME", "NOTIFY_SOCKET",
                   "XDG_CONFIG_HOME=" + state_.path("config"), "STATE_DIRECTORY=" + state_.path(),
                   "JACK_DEFAULT_SERVER=" + jack_name_},
                  ""};
  command.arguments.insert(command.arguments.end(),
                           {build_path("src/reedbar"), "serve", "--osc-port", std::to_string(osc_port_), "--http-port",
                            std::to_string(http_port_)});
  command.arguments.insert(command.arguments.end(), flags.begin(), flags.end());
  command.environment.insert(command.environment.end(), environment.begin(), environment.end());
  process_.emplace(command);
}

void Rig::start(const std::vector<std::string>& flags, std::vector<std::string> environment,
                std::vector<std::string> wrapper) {
  launch(flags, std::move(environment), std::move(wrapper));
  if (!logs("reedbar: OSC on")) throw std::runtime_error("the server did not start: " + log());
}

std::optional<int> Rig::stop() {
  process_->signal(SIGTERM);
  return process_->wait(20);
}

bool Rig::logs(const std::string& text) const {
  return eventually([&] { return log().find(text) != std::string::npos; });
}

void Rig::oscsend(const std::string& leaf, const std::vector<std::string>& types_and_values) const {
  Command command{{"oscsend", "127.0.0.1", std::to_string(osc_port_), "/reedbar" + leaf}};
  command.arguments.insert(command.arguments.end(), types_and_values.begin(), types_and_values.end());
  if (const Outcome outcome = run(command); outcome.status != 0) throw std::runtime_error("oscsend: " + outcome.errors);
}

}  // namespace reedbar::test
