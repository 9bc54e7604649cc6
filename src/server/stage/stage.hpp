#pragma once

#include <filesystem>
#include <memory>

#include "server/commands/feedback.hpp"
#include "server/settings.hpp"
#include "server/stage/audio_report.hpp"
#include "server/stage/circuit_bench.hpp"
#include "server/stage/controllers.hpp"
#include "server/stage/programs.hpp"
#include "server/stage/scales.hpp"
#include "server/state/saved_state.hpp"

namespace reedbar::server {

/// Puts the parts of the command set together. It knows nothing of sockets or JACK. Control thread only.
class Stage {
 public:
  Stage(const std::filesystem::path& state_folder, Feedback::Broadcast broadcast);

  /// Runs a command, and tells subscribers what it changed.
  void run(const Message& command, const std::shared_ptr<Peer>& peer);

  /// Call it every few milliseconds with the engine of the moment, if any.
  void tick(Clock::time_point now, const std::shared_ptr<AudioLink>& link, AudioReport audio);

  /// For when a release from the network may have been lost.
  void release_remote() { engine_.release_remote(); }

  SavedState remember() const;

  /// Logs what it cannot find, and restores the rest.
  void restore(const SavedState& state);

  /// Binds controllers that the configuration names, unless a learnt mapping is in their way.
  void configure_controllers(const std::vector<std::pair<std::string, int>>& controllers);

  void show_configuration_problems(std::vector<std::string> problems) { configuration_problems_ = std::move(problems); }

  enum class OnError { warn, fail };
  void start_with(const StartingSound& sound, OnError on_error);

  std::vector<std::string_view> addresses() const { return dispatcher_.addresses(); }

 private:
  void add_watching_commands();
  void start_with_preset(const std::string& preset);
  void publish();

  Dispatcher dispatcher_;
  EngineHandle engine_;
  Feedback feedback_;
  PresetLibrary presets_;
  UserFolder netlists_;
  Controllers controllers_{dispatcher_, engine_};
  CircuitLoader circuits_{dispatcher_, engine_, netlists_};
  CircuitBench bench_{dispatcher_, engine_, netlists_, circuits_};
  SetList set_list_;
  Programs programs_{dispatcher_, engine_, presets_, set_list_, circuits_};
  Scales scales_;
  AudioReport audio_;
  std::vector<std::string> configuration_problems_;
  Interval folder_interval_{std::chrono::seconds(1)};
};

}  // namespace reedbar::server
