#pragma once

#include <jack/jack.h>

#include <array>
#include <functional>
#include <string>
#include <vector>

#include "server/settings.hpp"

namespace reedbar::server {

enum class OwnPort { midi_in, left, right };
using OwnPorts = std::array<jack_port_t*, 3>;

/// The ports that the settings ask for. A mono card's one port gets the left side.
std::vector<std::string> chosen_outputs(jack_client_t* client, const JackSettings& settings);
std::vector<std::string> chosen_keyboards(jack_client_t* client, const JackSettings& settings);

/// Makes each connection once each time that its port appears, so it restores what was lost and never fights a
/// patchbay. It also remembers the connections that others made, and outlives JACK's restarts. One thread at a time.
class Patcher {
 public:
  explicit Patcher(JackSettings settings) : settings_(std::move(settings)) {}

  /// For a new client: every port is new.
  void start_again() { made_.clear(); }

  /// A port of that name has come or gone, so it is not the one that was connected.
  void forget_port(const std::string& port);

  using BeforeKeyboard = std::function<void(const std::string& port)>;

  /// Call it about ten times a second. It calls back just before it connects a port to midi_in.
  void patch(jack_client_t* client, const OwnPorts& ports, const BeforeKeyboard& before_keyboard);

 private:
  struct Cable {
    OwnPort own;
    std::string other;

    bool operator==(const Cable&) const = default;
  };
  struct Made {
    Cable cable;
    int looks_missing = 0;
  };

  std::vector<Cable> chosen(jack_client_t* client) const;
  void learn_from(const std::vector<Cable>& present, const std::vector<Cable>& ours);

  JackSettings settings_;
  std::vector<Made> made_;
  std::vector<Cable> by_others_;
};

}  // namespace reedbar::server
