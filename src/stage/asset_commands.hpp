#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stage/commands/dispatcher.hpp"
#include "stage/patch_loader.hpp"
#include "stage/saved_state.hpp"
#include "stage/user_folder.hpp"

namespace reedbar::effects {
struct CircuitInfo;
}

namespace reedbar::stage {

/// A file's name, line, column and cause, as /circuit/problem and /circuit/checked give them.
Message verdict_at(std::string_view leaf, const std::string& name, const std::optional<text::InputError>& error);

/// The user's file of that name, or else for a slot the library's pedal. Throws text::InputError.
Source source_named(Asset asset, const std::string& name, UserFolder& folder);

/// The user's netlists, impulse responses, voicings and scales, by name. Control thread only.
class AssetCommands {
 public:
  /// Adds /load and /list under /circuit, /circuit_b, /circuit_c, /cabinet, /voicing and /scale.
  AssetCommands(Dispatcher& dispatcher, EngineHandle& engine, Host& host);

  /// Changes to a preset or a saved state, and the files that it names.
  void load_sound(const ParameterValues& sound, const PerAsset<std::string>& names);

  /// From anywhere, for this run only. Throws text::InputError.
  void load_paths(Asset asset, const PerAsset<std::string>& paths);

  /// The name for a preset to hold; empty unless one of the user's own files is being played.
  std::string name_for_preset(Asset asset) const;

  /// Writes the names for the next start to load, and takes out what load_paths() did to the values.
  void remember(SavedState& state) const;

  /// The text of what a slot plays, the user's or built in; empty if nothing.
  std::string_view slot_netlist(Asset slot) const;
  const effects::CircuitInfo& slot_info(Asset slot) const;

  PatchLoader& loader() { return loader_; }
  const PatchLoader& loader() const { return loader_; }
  UserFolder& folder(Asset asset) { return folders_.at(asset_info(asset).noun); }
  void refresh();
  void report(std::vector<Message>& topics) const;

 private:
  /// How things stood before a file from elsewhere was loaded.
  struct Before {
    std::string name;
    ParameterValues values;
  };

  Source find(Asset asset, const std::string& name);

  EngineHandle& engine_;
  std::map<std::string_view, UserFolder> folders_;  // By noun.
  PatchLoader loader_;
  PerAsset<Before> before_;
};

}  // namespace reedbar::stage
