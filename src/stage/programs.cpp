#include "stage/programs.hpp"

#include <fmt/core.h>

#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::stage {

Programs::Programs(Dispatcher& dispatcher, EngineHandle& engine, PresetLibrary& library, SetList& set_list,
                   SetListCommands& set_lists, AssetCommands& assets, Undo& undo)
    : engine_(engine), library_(library), set_list_(set_list), set_lists_(set_lists), assets_(assets), undo_(undo) {
  dispatcher.add("/preset/load", {1, 1}, [this](const Request& request) {
    if (request.is_text(0)) return load(request.text(0));
    load(request.whole(0, "preset's number", 0, set_list_.size() - 1));
  });
  dispatcher.add_numbered_trigger("/preset/select", [this](int number) { load(number); });
  dispatcher.add_trigger("/preset/next", [this](const Request& /*request*/) { step(1); });
  dispatcher.add_trigger("/preset/previous", [this](const Request& /*request*/) { step(-1); });
  dispatcher.add("/preset/save", {1, 1}, [this](const Request& request) { save(require_name(request.text(0))); });
  dispatcher.add("/preset/rename", {2, 2},
                 [this](const Request& request) { rename(request.text(0), require_name(request.text(1))); });
  dispatcher.add("/preset/delete", {1, 1}, [this](const Request& request) { remove(request.text(0)); });
  dispatcher.add_trigger("/preset/list", [this](const Request& request) {
    refresh();
    request.reply(list_at("/preset/list", library_.names()));
  });
}

void Programs::load(std::string_view name) {
  apply(library_.require(name));
  set_list_.seek(current_.name);
}

void Programs::load(int number) {
  if (number < 0 || number >= set_list_.size()) {
    throw text::InputError(fmt::format("there is no preset {}; they run from 0 to {}", number, set_list_.size() - 1));
  }
  apply(library_.require(set_list_.at(number).preset));
  set_list_.move_to(number);
}

void Programs::apply(const formats::Preset& preset) {
  current_ = preset;
  assets_.load_sound(current_.values, current_.files);
}

void Programs::restore(const std::string& name) {
  const formats::Preset* preset = library_.find(name);
  current_ = preset != nullptr ? *preset : formats::Preset{};
  keep_place();
}

void Programs::refresh() {
  library_.refresh();
  keep_place();
}

void Programs::report(std::vector<Message>& topics) const {
  ParameterValues unedited = engine_.values();
  unedited.take_sound(current_.values);
  const bool edited = unedited != engine_.values() && !assets_.loader().awaits_sound();
  const std::int32_t number = set_list_.is_at(current_.name) ? set_list_.position() : -1;
  topics.push_back(list_at("/preset/list", library_.names()));
  topics.push_back(list_at("/preset/user", library_.user_names()));
  topics.push_back(message_at("/preset/current", {current_.name, number, std::int32_t{edited}}));
}

// An entry whose file has gone is stepped over, so that a footswitch always gets somewhere.
void Programs::step(int direction) {
  const int number = set_list_.neighbour(direction);
  if (number < 0) throw text::InputError("none of the set list's presets exists");
  load(number);
}

void Programs::save(const std::string& name) {
  assets_.loader().finish();  // What is saved is what was last asked for.
  formats::Preset preset{name};
  if (const formats::Preset* old = library_.find(name)) preset.description = old->description;
  preset.values.take_sound(engine_.values());
  for (const Asset asset : all_assets) preset.files[asset] = assets_.name_for_preset(asset);
  library_.save(preset);
  current_ = preset;
  set_list_.seek(name);
}

void Programs::rename(const std::string& name, const std::string& new_name) {
  library_.rename(name, new_name);
  set_lists_.rename(name, new_name);
  if (formats::same_preset_name(current_.name, name)) current_.name = new_name;
  keep_place();
}

void Programs::remove(const std::string& name) {
  const std::string exact_name = library_.require(name).name;
  const bool was_playing = formats::same_preset_name(current_.name, name);
  const auto put_file_back = library_.remove(name);
  // If there is still one of that name, it is the factory's, which the user's had been hiding.
  const auto put_songs_back = library_.find(name) == nullptr ? set_list_.remove(name) : SetList::WayBack{};
  restore(std::string(current_.name));
  if (!put_file_back) return;
  undo_.add("the preset " + text::in_quotes(exact_name), [=, this, left_playing = current_.name] {
    put_file_back();
    library_.refresh();
    if (put_songs_back) put_songs_back();
    if (was_playing && current_.name == left_playing) restore(exact_name);
    keep_place();
  });
}

// Without a set list, numbers shift as presets come and go.
void Programs::keep_place() {
  if (set_list_.songs().empty()) set_list_.seek(current_.name);
}

}  // namespace reedbar::stage
