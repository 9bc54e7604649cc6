#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "stage/commands/message.hpp"
#include "stage/preset_library.hpp"
#include "stage/song.hpp"

namespace reedbar::stage {

/// The order that program changes and next and previous follow, and the player's place in it: tonight's set list, or
/// all presets without one. The place follows its entry through every edit. Control thread only.
class SetList {
 public:
  /// Undoes an edit, or throws text::InputError. Empty if the edit lost nothing.
  using WayBack = std::function<void()>;

  explicit SetList(const PresetLibrary& library) : library_(library) {}

  const std::vector<Song>& songs() const { return songs_; }

  /// Of the order.
  int size() const;
  Song at(int number) const;

  /// −1 before the first. It stays where it is while a preset from outside the list is played.
  int position() const { return position_; }
  void move_to(int position) { position_ = position; }

  /// Moves to the preset's next entry from here, if it has one.
  void seek(std::string_view preset);
  bool is_at(std::string_view preset) const;

  /// The nearest entry after the place (1) or before it (−1) whose preset exists, wrapping; −1 if there is none.
  int neighbour(int direction) const;

  /// Another list, to be started from the top unless it is the same.
  WayBack start(std::vector<Song> songs);
  void restore(std::vector<Song> songs, int position);

  /// The same list after any edits, given by its presets alone. Entries that stay keep their titles and notes.
  WayBack rearrange(std::vector<Song> songs);

  /// Throws text::InputError if the list is full.
  void append(Song song);
  void move(int from, int to);
  Song& song(int number) { return songs_.at(static_cast<std::size_t>(number)); }
  WayBack remove(int number);
  WayBack remove(std::string_view preset);

  void rename(std::string_view preset, const std::string& new_name);

  /// `playing` is the preset that is heard.
  void report(std::string_view playing, std::vector<Message>& topics) const;

 private:
  void require_room() const;
  WayBack remove_entries(const std::vector<int>& numbers, bool follow_renaming);
  WayBack way_back_to_now();
  std::shared_ptr<std::vector<Song>> set_aside(std::vector<Song> songs);

  const PresetLibrary& library_;
  std::vector<Song> songs_;
  int position_ = -1;
  std::vector<std::weak_ptr<std::vector<Song>>> set_aside_;  // What may yet come back, and so must follow a renaming.
};

}  // namespace reedbar::stage
