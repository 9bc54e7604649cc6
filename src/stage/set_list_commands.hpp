#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "stage/commands/dispatcher.hpp"
#include "stage/set_list.hpp"
#include "stage/undo.hpp"
#include "stage/user_folder.hpp"

namespace reedbar::stage {

/// The commands that edit the set list, and the lists that are kept under names. Control thread only.
class SetListCommands {
 public:
  /// Adds /setlist/….
  SetListCommands(Dispatcher& dispatcher, SetList& set_list, PresetLibrary& library, Undo& undo, Host& host);

  /// Recalls a saved list, to be started from the top. Throws text::InputError.
  void load(std::string_view name);

  /// Follows a preset to its new name, in the saved lists too.
  void rename(std::string_view preset, const std::string& new_name);

  void refresh() { saved_.refresh(); }
  void report(std::vector<Message>& topics) const;

 private:
  void add_editing_commands(Dispatcher& dispatcher);
  int entry_number(const Request& request, std::size_t index) const;
  std::vector<Song> checked(std::vector<Song> songs);
  void allow_undo(std::string what, SetList::WayBack way_back);

  SetList& set_list_;
  PresetLibrary& library_;
  Undo& undo_;
  Host& host_;
  UserFolder saved_;
};

}  // namespace reedbar::stage
