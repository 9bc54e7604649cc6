#include "stage/programs.hpp"

#include <fmt/core.h>

#include "text/input_error.hpp"

namespace reedbar::stage {

Programs::Programs(Dispatcher& dispatcher, EngineHandle& engine, PresetLibrary& library, SetList& set_list,
                   AssetCommands& assets)
    : engine_(engine), library_(library), set_list_(set_list), assets_(assets) {
  dispatcher.add("/preset/load", {1, 1}, [this](const Request& request) {
    if (request.is_text(0)) return load(request.text(0));
    load(request.whole(0, "preset's number", 0, static_cast<int>(set_list_.order().size()) - 1));
  });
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
  const auto& order = set_list_.order();
  if (number < 0 || number >= std::ssize(order)) {
    throw text::InputError(fmt::format("there is no preset {}; they run from 0 to {}", number, order.size() - 1));
  }
  apply(library_.require(std::string(order[number])));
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
  const int count = static_cast<int>(set_list_.order().size());
  int number = set_list_.position() < 0 && direction < 0 ? 0 : set_list_.position();
  for (int tries = 0; tries < count; ++tries) {
    number = (number + direction + count) % count;
    if (library_.find(set_list_.order()[number]) != nullptr) return load(number);
  }
  throw text::InputError("none of the set list's presets exists");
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
  set_list_.rename(name, new_name);
  if (formats::same_preset_name(current_.name, name)) current_.name = new_name;
  keep_place();
}

void Programs::remove(const std::string& name) {
  library_.remove(name);
  if (library_.find(name) == nullptr) set_list_.remove(name);  // Else it had been hiding a factory preset.
  restore(std::string(current_.name));
}

// Without a set list, numbers shift as presets come and go.
void Programs::keep_place() {
  if (set_list_.entries().empty()) set_list_.seek(current_.name);
}

}  // namespace reedbar::stage
