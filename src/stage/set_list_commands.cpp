#include "stage/set_list_commands.hpp"

#include <utility>

#include "stage/saved_state.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::stage {
namespace {

std::vector<Song> read_set_list(const Host& host, const std::string& file) {
  return parse_set_list(host.read(file, max_state_bytes), file);
}

void set_aside_if_damaged(Host& host, const std::string& file) {
  try {
    read_set_list(host, file);
  } catch (const text::InputError&) {
    host.log_warning("kept a damaged set list as " + host.set_aside(file));
  }
}

}  // namespace

SetListCommands::SetListCommands(Dispatcher& dispatcher, SetList& set_list, PresetLibrary& library, Undo& undo,
                                 Host& host)
    : set_list_(set_list), library_(library), undo_(undo), host_(host), saved_(host, "set list", ".toml") {
  add_editing_commands(dispatcher);
  dispatcher.add("/setlist/save", {1, 1}, [this](const Request& request) {
    if (const auto* old = saved_.find(request.text(0))) set_aside_if_damaged(host_, old->file);
    saved_.write(request.text(0), format_set_list(set_list_.songs()));
  });
  dispatcher.add("/setlist/load", {1, 1}, [this](const Request& request) { load(request.text(0)); });
  dispatcher.add("/setlist/delete", {1, 1}, [this](const Request& request) { saved_.remove(request.text(0), undo_); });
  dispatcher.add_trigger("/setlist/list", [this](const Request& request) {
    refresh();
    request.reply(list_at("/setlist/list", saved_.names()));
  });
}

void SetListCommands::load(std::string_view name) {
  allow_undo("the set list", set_list_.start(checked(read_set_list(host_, saved_.require(name).file))));
}

void SetListCommands::rename(std::string_view preset, const std::string& new_name) {
  set_list_.rename(preset, new_name);
  for (const UserFolder::Entry& list : std::vector(saved_.entries())) {
    try {
      const std::vector<Song> before = read_set_list(host_, list.file);
      SetList renamed(library_);
      renamed.restore(before, -1);
      renamed.rename(preset, new_name);
      if (renamed.songs() != before) saved_.write(list.name, format_set_list(renamed.songs()));
    } catch (const text::InputError& error) {
      host_.log_warning(error.what());
    }
  }
}

void SetListCommands::report(std::vector<Message>& topics) const {
  topics.push_back(list_at("/setlist/list", saved_.names()));
}

void SetListCommands::add_editing_commands(Dispatcher& dispatcher) {
  dispatcher.add("/setlist/set", {0, max_set_list_entries}, [this](const Request& request) {
    std::vector<Song> songs(request.size());
    for (std::size_t i = 0; i < songs.size(); ++i) songs[i].preset = request.text(i);
    allow_undo("the set list", set_list_.rearrange(checked(std::move(songs))));
  });
  dispatcher.add("/setlist/add", {1, 3}, [this](const Request& request) {
    Song song{library_.require(request.text(0)).name};
    if (request.size() > 1) song.title = require_title(request.text(1));
    if (request.size() > 2) song.note = require_note(request.text(2));
    set_list_.append(std::move(song));
  });
  dispatcher.add("/setlist/remove", {1, 1}, [this](const Request& request) {
    const int number = entry_number(request, 0);
    const Song song = set_list_.at(number);
    allow_undo("the song " + text::in_quotes(song.title.empty() ? song.preset : song.title), set_list_.remove(number));
  });
  dispatcher.add("/setlist/move", {2, 2}, [this](const Request& request) {
    const int from = entry_number(request, 0);
    set_list_.move(from, entry_number(request, 1));
  });
  dispatcher.add("/setlist/title", {2, 2}, [this](const Request& request) {
    set_list_.song(entry_number(request, 0)).title = require_title(request.text(1));
  });
  dispatcher.add("/setlist/note", {2, 2}, [this](const Request& request) {
    set_list_.song(entry_number(request, 0)).note = require_note(request.text(1));
  });
}

int SetListCommands::entry_number(const Request& request, std::size_t index) const {
  if (set_list_.songs().empty()) throw text::InputError("the set list is empty");
  return request.whole(index, "entry's number", 0, set_list_.size() - 1);
}

std::vector<Song> SetListCommands::checked(std::vector<Song> songs) {
  for (Song& song : songs) song.preset = library_.require(song.preset).name;
  return songs;
}

void SetListCommands::allow_undo(std::string what, SetList::WayBack way_back) {
  if (way_back) undo_.add(std::move(what), std::move(way_back));
}

}  // namespace reedbar::stage
