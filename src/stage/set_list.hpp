#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "stage/commands/dispatcher.hpp"
#include "stage/preset_library.hpp"
#include "stage/user_folder.hpp"

namespace reedbar::stage {

/// The order that program changes and next and previous follow, and the player's place in it: tonight's set list, or
/// all presets without one. Control thread only.
class SetList {
 public:
  /// Adds /setlist/….
  SetList(Dispatcher& dispatcher, PresetLibrary& library, Host& host);

  const std::vector<std::string>& order() const { return entries_.empty() ? library_.names() : entries_; }
  const std::vector<std::string>& entries() const { return entries_; }

  /// −1 before the first. It stays where it is while a preset from outside the list is played.
  int position() const { return position_; }
  void move_to(int position) { position_ = position; }

  /// Moves to the preset's next entry from here, if it has one.
  void seek(std::string_view preset);
  bool is_at(std::string_view preset) const;

  void restore(std::vector<std::string> entries, int position);

  /// Recalls a saved list, to be started from the top. Throws text::InputError.
  void load(std::string_view name);

  /// Follows a preset to its new name, in the saved lists too.
  void rename(std::string_view preset, const std::string& new_name);
  void remove(std::string_view preset);

  void refresh() { saved_.refresh(); }
  void report(std::vector<Message>& topics) const;

 private:
  std::vector<std::string> checked(std::vector<std::string> presets);
  void replace(std::vector<std::string> entries);

  Host& host_;
  PresetLibrary& library_;
  UserFolder saved_;
  std::vector<std::string> entries_;
  int position_ = -1;
};

}  // namespace reedbar::stage
