#pragma once

#include <memory>

#include "stage/audio_report.hpp"
#include "stage/bench.hpp"
#include "stage/commands/feedback.hpp"
#include "stage/controls/controllers.hpp"
#include "stage/netlist_editor.hpp"
#include "stage/programs.hpp"
#include "stage/saved_state.hpp"
#include "stage/scope_commands.hpp"
#include "stage/starting_sound.hpp"

namespace reedbar::stage {

/// Puts the parts of the command set together. It knows nothing of sockets, JACK or the disk. Control thread only.
class Stage {
 public:
  /// The host outlives it.
  Stage(Host& host, Feedback::Broadcast broadcast);

  /// Runs a command, and tells subscribers what it changed.
  void run(const Message& command, const std::shared_ptr<Peer>& peer);

  /// Call it every few milliseconds with the engine of the moment, if any.
  void tick(Clock::time_point now, const std::shared_ptr<AudioLink>& link, AudioReport audio);

  /// For when a release over OSC may have been lost.
  void release_remote() { engine_.release(midi_source::osc); }

  SavedState remember() const;

  /// Logs what it cannot find, and restores the rest. What came before can no longer be undone.
  void restore(const SavedState& state);

  /// The same in the middle of playing, when a backup has taken the place of the files. `nobody` gets the replies.
  void take_up(SavedState state, const std::shared_ptr<Peer>& nobody);

  /// What is playing, with its files.
  patch::Patch sound() const { return {engine_.values(), assets_.loader().heard().patch.assets}; }

  /// Binds controllers that the configuration names, unless a learnt mapping is in their way.
  void configure_controllers(const std::vector<Mapping>& mappings) { controllers_.configure(mappings); }

  void configure_devices(std::vector<Device> limits) { device_limits_.configure(std::move(limits)); }
  std::vector<Device> device_limits() const { return device_limits_.all(); }

  /// It may be read on any thread, and outlive the stage.
  std::shared_ptr<const Take> take() const { return engine_.take(); }

  void show_configuration_problems(std::vector<std::string> problems) { configuration_problems_ = std::move(problems); }

  enum class OnError { skip, fail };

  /// Returns the cause of each step that was skipped.
  std::vector<std::string> start_with(const StartingSound& sound, OnError on_error);

  std::vector<std::string_view> addresses() const { return dispatcher_.addresses(); }

 private:
  void add_watching_commands();
  void start_with_preset(const std::string& preset);
  void publish();

  Host& host_;
  Dispatcher dispatcher_;
  EngineHandle engine_;
  Feedback feedback_;
  Undo undo_{dispatcher_};
  PresetLibrary presets_;
  Controllers controllers_{dispatcher_, engine_, undo_, host_};
  DeviceLimits device_limits_{dispatcher_};
  AssetCommands assets_{dispatcher_, engine_, host_};
  NetlistEditor editor_{dispatcher_, engine_, assets_, undo_, host_};
  ScopeCommands scope_{dispatcher_, engine_, assets_};
  Bench bench_{dispatcher_, engine_, assets_};
  SetList set_list_{presets_};
  SetListCommands set_lists_{dispatcher_, set_list_, presets_, undo_, host_};
  Programs programs_{dispatcher_, engine_, presets_, set_list_, set_lists_, assets_, undo_};
  std::string configuration_edition_;  // Of the last configuration whose starting sound was taken.
  AudioReport audio_;
  std::vector<std::string> configuration_problems_;
  Interval folder_interval_{std::chrono::seconds(1)};
};

}  // namespace reedbar::stage
