#include "stage/set_list.hpp"

#include <algorithm>

#include "stage/saved_state.hpp"
#include "text/decode.hpp"
#include "text/input_error.hpp"

namespace reedbar::stage {
namespace {

std::vector<std::string> read_set_list(const Host& host, const std::string& file) {
  return parse_set_list(host.read(file, text::max_document_bytes), file);
}

auto named(std::string_view preset) {
  return [preset](const std::string& entry) { return formats::same_preset_name(entry, preset); };
}

void set_aside_if_damaged(Host& host, const std::string& file) {
  try {
    read_set_list(host, file);
  } catch (const text::InputError&) {
    host.log_warning("kept a damaged set list as " + host.set_aside(file));
  }
}

}  // namespace

SetList::SetList(Dispatcher& dispatcher, PresetLibrary& library, Host& host)
    : host_(host), library_(library), saved_(host, "set list", ".toml") {
  dispatcher.add("/setlist/set", {0, max_set_list_entries}, [this](const Request& request) {
    std::vector<std::string> presets(request.size());
    for (std::size_t i = 0; i < presets.size(); ++i) presets[i] = request.text(i);
    replace(checked(std::move(presets)));
  });
  dispatcher.add("/setlist/save", {1, 1}, [this](const Request& request) {
    if (const auto* old = saved_.find(request.text(0))) set_aside_if_damaged(host_, old->file);
    saved_.write(request.text(0), format_set_list(entries_));
  });
  dispatcher.add("/setlist/load", {1, 1}, [this](const Request& request) { load(request.text(0)); });
  dispatcher.add("/setlist/delete", {1, 1}, [this](const Request& request) { saved_.remove(request.text(0)); });
  dispatcher.add_trigger("/setlist/list", [this](const Request& request) {
    refresh();
    request.reply(list_at("/setlist/list", saved_.names()));
  });
}

void SetList::seek(std::string_view preset) {
  const int count = static_cast<int>(order().size());
  for (int ahead = 0; ahead < count; ++ahead) {
    if (const int place = (std::max(position_, 0) + ahead) % count; named(preset)(order()[place])) {
      return move_to(place);
    }
  }
}

bool SetList::is_at(std::string_view preset) const {
  return position_ >= 0 && position_ < std::ssize(order()) && named(preset)(order()[position_]);
}

void SetList::restore(std::vector<std::string> entries, int position) {
  entries_ = std::move(entries);
  position_ = position;
}

void SetList::load(std::string_view name) {
  auto entries = checked(read_set_list(host_, saved_.require(name).file));
  // A rig whose configuration names the list keeps its place through a power cut.
  if (entries != entries_) restore(std::move(entries), -1);
}

void SetList::rename(std::string_view preset, const std::string& new_name) {
  std::ranges::replace_if(entries_, named(preset), new_name);
  for (const UserFolder::Entry& list : std::vector(saved_.entries())) {
    try {
      auto entries = read_set_list(host_, list.file);
      if (std::ranges::none_of(entries, named(preset))) continue;
      std::ranges::replace_if(entries, named(preset), new_name);
      saved_.write(list.name, format_set_list(entries));
    } catch (const text::InputError& error) {
      host_.log_warning(error.what());
    }
  }
}

void SetList::remove(std::string_view preset) {
  const auto played = std::clamp<std::ptrdiff_t>(position_ + 1, 0, std::ssize(entries_));
  position_ -= static_cast<int>(std::count_if(entries_.begin(), entries_.begin() + played, named(preset)));
  std::erase_if(entries_, named(preset));
}

void SetList::report(std::vector<Message>& topics) const {
  topics.push_back(list_at("/setlist/current", entries_));
  topics.push_back(list_at("/setlist/list", saved_.names()));
}

std::vector<std::string> SetList::checked(std::vector<std::string> presets) {
  for (std::string& preset : presets) preset = library_.require(preset).name;
  return presets;
}

// The song that is being played keeps the place, wherever it moves to.
void SetList::replace(std::vector<std::string> entries) {
  const std::string playing = position_ >= 0 && position_ < std::ssize(order()) ? order()[position_] : "";
  entries_ = std::move(entries);
  seek(playing);
  if (!is_at(playing)) position_ = -1;
}

}  // namespace reedbar::stage
