#include "stage/set_list.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "stage/commands/request.hpp"
#include "text/input_error.hpp"

namespace reedbar::stage {
namespace {

Message song_message(std::string_view leaf, int number, const Song& song) {
  return message_at(leaf, {number, song.preset, song.title, song.note});
}

Message column_message(std::string_view leaf, const std::vector<Song>& songs, std::string Song::*column) {
  Message message = message_at(leaf);
  for (const Song& song : songs) message.arguments.emplace_back(song.*column);
  return message;
}

}  // namespace

int SetList::size() const { return static_cast<int>(songs_.empty() ? library_.names().size() : songs_.size()); }

Song SetList::at(int number) const {
  const auto index = static_cast<std::size_t>(number);
  return songs_.empty() ? Song{library_.names().at(index)} : songs_.at(index);
}

void SetList::seek(std::string_view preset) {
  for (int ahead = 0; ahead < size(); ++ahead) {
    const int place = (std::max(position_, 0) + ahead) % size();
    if (formats::same_preset_name(at(place).preset, preset)) return move_to(place);
  }
}

bool SetList::is_at(std::string_view preset) const {
  return position_ >= 0 && position_ < size() && formats::same_preset_name(at(position_).preset, preset);
}

int SetList::neighbour(int direction) const {
  int number = position_ < 0 && direction < 0 ? 0 : position_;
  for (int tries = 0; tries < size(); ++tries) {
    number = (number + direction + size()) % size();
    if (library_.find(at(number).preset) != nullptr) return number;
  }
  return -1;
}

SetList::WayBack SetList::start(std::vector<Song> songs) {
  if (songs == songs_) return {};
  WayBack way_back = songs_.empty() ? WayBack{} : way_back_to_now();
  restore(std::move(songs), -1);
  return way_back;
}

void SetList::restore(std::vector<Song> songs, int position) {
  songs_ = std::move(songs);
  position_ = position;
}

SetList::WayBack SetList::rearrange(std::vector<Song> songs) {
  const std::vector<int> origins = match_songs(songs_, songs);
  const auto kept = std::ranges::count_if(origins, [](int origin) { return origin >= 0; });
  WayBack way_back = kept < std::ssize(songs_) ? way_back_to_now() : WayBack{};
  const std::string playing = position_ >= 0 && position_ < size() ? at(position_).preset : "";
  const bool numbers_change = songs_.empty() || songs.empty();

  // If the place's own entry has gone, the nearest before it takes over, so that Next goes on from there.
  int place = -1;
  for (int i = 0; i < std::ssize(songs); ++i) {
    if (origins[i] < 0) continue;
    songs[i] = songs_[origins[i]];
    if (origins[i] <= position_ && (place < 0 || origins[i] > origins[place])) place = i;
  }
  restore(std::move(songs), place);
  if (numbers_change) seek(playing);
  return way_back;
}

void SetList::append(Song song) {
  require_room();
  if (songs_.empty()) position_ = is_at(song.preset) ? 0 : -1;
  songs_.push_back(std::move(song));
}

void SetList::move(int from, int to) {
  Song moved = std::move(song(from));
  songs_.erase(songs_.begin() + from);
  songs_.insert(songs_.begin() + to, std::move(moved));
  if (position_ == from) {
    position_ = to;
  } else if (from < position_ && position_ <= to) {
    --position_;
  } else if (to <= position_ && position_ < from) {
    ++position_;
  }
}

SetList::WayBack SetList::remove(int number) { return remove_entries({number}, true); }

SetList::WayBack SetList::remove(std::string_view preset) {
  std::vector<int> numbers;
  for (int i = 0; i < std::ssize(songs_); ++i) {
    if (formats::same_preset_name(songs_[i].preset, preset)) numbers.push_back(i);
  }
  // These come back with their preset, whatever becomes of another that takes its name meanwhile.
  return numbers.empty() ? WayBack{} : remove_entries(numbers, false);
}

void SetList::rename(std::string_view preset, const std::string& new_name) {
  const auto rename_in = [&](std::vector<Song>& songs) {
    for (Song& song : songs) {
      if (formats::same_preset_name(song.preset, preset)) song.preset = new_name;
    }
  };
  rename_in(songs_);
  for (const auto& weak : set_aside_) {
    if (const auto songs = weak.lock()) rename_in(*songs);
  }
}

void SetList::report(std::string_view playing, std::vector<Message>& topics) const {
  topics.push_back(column_message("/setlist/current", songs_, &Song::preset));
  topics.push_back(column_message("/setlist/titles", songs_, &Song::title));
  topics.push_back(column_message("/setlist/notes", songs_, &Song::note));
  topics.push_back(is_at(playing) ? song_message("/song/current", position_, at(position_))
                                  : song_message("/song/current", -1, {std::string(playing)}));
  const int next = neighbour(1);
  topics.push_back(song_message("/song/next", next, next < 0 ? Song{} : at(next)));
}

void SetList::require_room() const {
  if (songs_.size() < max_set_list_entries) return;
  throw text::InputError(fmt::format("a set list has at most {} entries", max_set_list_entries));
}

// `numbers` rise. The way back puts only these entries in again, and so leaves later edits be.
SetList::WayBack SetList::remove_entries(const std::vector<int>& numbers, bool follow_renaming) {
  const int place_before = position_;
  std::vector<Song> removed(numbers.size());
  for (std::size_t i = numbers.size(); i-- > 0;) {
    removed[i] = std::move(song(numbers[i]));
    songs_.erase(songs_.begin() + numbers[i]);
    if (numbers[i] <= position_) --position_;
  }
  const auto songs = follow_renaming ? set_aside(removed) : std::make_shared<std::vector<Song>>(removed);
  return
      [this, numbers, follow_renaming, place_before, songs, songs_after = set_aside(songs_), place_after = position_] {
        if (follow_renaming) require_room();
        const bool untouched = songs_.empty() || (songs_ == *songs_after && position_ == place_after);
        for (std::size_t i = 0; i < numbers.size() && songs_.size() < max_set_list_entries; ++i) {
          const int number = std::min(numbers[i], static_cast<int>(songs_.size()));
          songs_.insert(songs_.begin() + number, (*songs)[i]);
          if (number <= position_) ++position_;
        }
        if (untouched) position_ = std::min(place_before, size() - 1);
      };
}

SetList::WayBack SetList::way_back_to_now() {
  return [this, songs = set_aside(songs_), place = position_] { restore(*songs, place); };
}

std::shared_ptr<std::vector<Song>> SetList::set_aside(std::vector<Song> songs) {
  std::erase_if(set_aside_, [](const auto& weak) { return weak.expired(); });
  auto shared = std::make_shared<std::vector<Song>>(std::move(songs));
  set_aside_.push_back(shared);
  return shared;
}

}  // namespace reedbar::stage
