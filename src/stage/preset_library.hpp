#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/preset.hpp"
#include "stage/user_folder.hpp"

namespace reedbar::stage {

/// Throws text::InputError.
formats::Preset read_preset(const patch::Files& files, const std::string& path);

/// The factory presets and the user's, held in memory so that a program change never waits for the card.
/// Failures throw text::InputError. Control thread only.
class PresetLibrary {
 public:
  explicit PresetLibrary(Host& host);

  /// Takes in files that were added, edited or removed by hand.
  void refresh();

  /// In the order of their program numbers: a user's preset takes the place of a factory one of its name.
  const std::vector<std::string>& names() const { return names_; }
  std::vector<std::string> user_names() const;

  /// Valid until the library next changes. Null if there is none.
  const formats::Preset* find(std::string_view name) const;
  const formats::Preset& require(std::string_view name);

  void save(const formats::Preset& preset);
  void rename(std::string_view name, const std::string& new_name);

  /// Returns the way to put it back, as UserFolder::take_out() does.
  std::function<void()> remove(std::string_view name);

 private:
  struct UserPreset {
    formats::Preset preset;
    std::string file_name;
  };
  struct Damaged {
    UserFolder::Entry entry;
    std::string cause;
  };

  void read_folder();
  const UserPreset* find_user(std::string_view name) const;
  UserPreset require_user(std::string_view name);
  void make_room_for(const std::string& name);

  Host& host_;
  UserFolder folder_;
  std::vector<UserFolder::Entry> entries_read_;
  std::vector<UserPreset> user_;
  std::vector<Damaged> damaged_;
  std::vector<std::string> names_;
};

}  // namespace reedbar::stage
