#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "server/audio/engine_handle.hpp"
#include "server/commands/dispatcher.hpp"
#include "server/stage/circuit_loader.hpp"
#include "server/stage/set_list.hpp"

namespace reedbar::server {

/// Which preset is playing, and the commands that change and keep presets. Control thread only.
class Programs {
 public:
  /// Adds /preset/….
  Programs(Dispatcher& dispatcher, EngineHandle& engine, PresetLibrary& library, SetList& set_list,
           CircuitLoader& circuits);

  /// Only parameters move, so held notes and the pedal carry on. Throws text::InputError.
  void load(std::string_view name);
  void load(int number);
  void apply(const files::Preset& preset);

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
  CircuitLoader& circuits_;
  files::Preset current_;
};

}  // namespace reedbar::server
