#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "stage/asset_commands.hpp"
#include "stage/audio/engine_handle.hpp"
#include "stage/commands/dispatcher.hpp"
#include "stage/set_list_commands.hpp"

namespace reedbar::stage {

/// Which preset is playing, and the commands that change and keep presets. Control thread only.
class Programs {
 public:
  /// Adds /preset/….
  Programs(Dispatcher& dispatcher, EngineHandle& engine, PresetLibrary& library, SetList& set_list,
           SetListCommands& set_lists, AssetCommands& assets, Undo& undo);

  /// Held notes and the pedal carry on. Throws text::InputError.
  void load(std::string_view name);
  void load(int number);
  void apply(const formats::Preset& preset);

  const std::string& current() const { return current_.name; }

  /// Names the present sound without changing it.
  void restore(const std::string& name);

  /// Looks for presets that were changed by hand.
  void refresh();
  void report(std::vector<Message>& topics) const;

 private:
  void step(int direction);
  void save(const std::string& name);
  void rename(const std::string& name, const std::string& new_name);
  void remove(const std::string& name);
  void keep_place();

  EngineHandle& engine_;
  PresetLibrary& library_;
  SetList& set_list_;
  SetListCommands& set_lists_;
  AssetCommands& assets_;
  Undo& undo_;
  formats::Preset current_;
};

}  // namespace reedbar::stage
