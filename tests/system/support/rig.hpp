#pragma once

#include <optional>
#include <string>
#include <vector>

#include "support/process.hpp"
#include "support/scratch.hpp"
#include "system/support/osc_client.hpp"

namespace reedbar::test {

/// A port of 127.0.0.1 that nothing uses, for SOCK_DGRAM or SOCK_STREAM.
int free_port(int socket_type);

/// The built `reedbar serve` on free ports, with a state folder of its own, as a service would run it: no terminal,
/// HOME or DISPLAY, and standard input closed.
class Rig {
 public:
  /// A JACK server's name that none has, for tests that need no audio.
  static constexpr const char* no_jack = "reedbar-test-absent";

  /// It is not started yet, so that files can be put in its folder.
  explicit Rig(std::string jack_name = no_jack);

  /// `wrapper` is a command that runs the rest of its line. launch() returns at once; start() once OSC answers.
  void launch(const std::vector<std::string>& flags = {}, std::vector<std::string> environment = {},
              std::vector<std::string> wrapper = {});
  void start(const std::vector<std::string>& flags = {}, std::vector<std::string> environment = {},
             std::vector<std::string> wrapper = {});

  /// By SIGTERM. The exit status, or nothing if it will not go.
  std::optional<int> stop();

  /// Waits for that text in the log.
  bool logs(const std::string& text) const;
  std::string log() const { return process_->errors(); }

  Process& process() { return *process_; }
  const Scratch& state() const { return state_; }
  int osc_port() const { return osc_port_; }
  int http_port() const { return http_port_; }
  OscClient& osc() { return osc_; }

  /// Through liblo's own client: oscsend("/cc", {"ii", "64", "127"}).
  void oscsend(const std::string& leaf, const std::vector<std::string>& types_and_values = {}) const;

 private:
  std::string jack_name_;
  Scratch state_;
  int osc_port_, http_port_;
  OscClient osc_;
  std::optional<Process> process_;
};

}  // namespace reedbar::test
