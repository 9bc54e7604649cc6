#include "stage/preset_library.hpp"

#include <algorithm>
#include <utility>

#include "text/decode.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::stage {
namespace {

// Controllers are set up for the numbers of the user's presets, so factory presets that came later go after those.
constexpr std::size_t presets_before_the_users = 16;

const formats::Preset* find_factory(std::string_view name) {
  for (const formats::Preset& preset : formats::factory_presets()) {
    if (formats::same_preset_name(preset.name, name)) return &preset;
  }
  return nullptr;
}

}  // namespace

formats::Preset read_preset(const patch::Files& files, const std::string& path) {
  return formats::parse_preset(files.read(path, text::max_document_bytes), path);
}

PresetLibrary::PresetLibrary(Host& host) : host_(host), folder_(host, "preset", ".toml") { read_folder(); }

void PresetLibrary::refresh() {
  folder_.refresh();
  if (folder_.entries() != entries_read_) read_folder();
}

std::vector<std::string> PresetLibrary::user_names() const {
  std::vector<std::string> names(user_.size());
  std::ranges::transform(user_, names.begin(), [](const UserPreset& user) { return user.preset.name; });
  return names;
}

const formats::Preset* PresetLibrary::find(std::string_view name) const {
  const UserPreset* user = find_user(name);
  return user != nullptr ? &user->preset : find_factory(name);
}

const formats::Preset& PresetLibrary::require(std::string_view name) {
  if (find(name) == nullptr) refresh();
  if (const formats::Preset* preset = find(name)) return *preset;
  for (const Damaged& file : damaged_) {
    if (formats::same_preset_name(file.entry.name, name)) throw text::InputError(file.cause);
  }
  const std::vector<std::string_view> known(names_.begin(), names_.end());
  throw text::InputError("there is no preset " + text::in_quotes(name) + text::suggestion(name, known));
}

void PresetLibrary::save(const formats::Preset& preset) {
  refresh();
  const UserPreset* old = find_user(preset.name);
  if (old == nullptr) make_room_for(preset.name);
  folder_.write(old != nullptr ? old->file_name : preset.name, formats::format_preset(preset));
  read_folder();
}

void PresetLibrary::rename(std::string_view name, const std::string& new_name) {
  UserPreset moved = require_user(name);
  const bool respelt = formats::same_preset_name(moved.preset.name, new_name);
  if (!respelt && find(new_name) != nullptr) {
    throw text::InputError("there is already a preset " + text::in_quotes(new_name));
  }
  moved.preset.name = new_name;
  if (respelt || text::equal_ignoring_case(moved.file_name, new_name)) {
    folder_.write(moved.file_name, formats::format_preset(moved.preset));
  } else {
    save(moved.preset);  // First, so that a cut in the power leaves two copies rather than none.
    folder_.remove(moved.file_name);
  }
  read_folder();
}

std::function<void()> PresetLibrary::remove(std::string_view name) {
  auto put_back = folder_.take_out(require_user(name).file_name);
  read_folder();
  return put_back;
}

void PresetLibrary::read_folder() {
  const std::vector<Damaged> known_damage = std::exchange(damaged_, {});
  entries_read_ = folder_.entries();
  user_.clear();
  for (const UserFolder::Entry& entry : entries_read_) {
    try {
      formats::Preset preset = read_preset(host_, entry.file);
      // A copy of a file keeps the name inside it, and goes by the file's name instead.
      if (find_user(preset.name) != nullptr) preset.name = entry.name;
      if (find_user(preset.name) == nullptr) user_.push_back({std::move(preset), entry.name});
    } catch (const text::InputError& error) {
      if (std::ranges::count(known_damage, entry, &Damaged::entry) == 0) host_.log_warning(error.what());
      damaged_.push_back({entry, error.what()});
    }
  }
  names_.clear();
  const auto factory = formats::factory_presets();
  for (const formats::Preset& preset : factory.first(presets_before_the_users)) {
    names_.push_back(find(preset.name)->name);
  }
  // One of the user's may have had its name, and so its number, before a later factory preset took that name.
  for (const UserPreset& user : user_) {
    if (std::ranges::find(names_, user.preset.name) == names_.end()) names_.push_back(user.preset.name);
  }
  for (const formats::Preset& preset : factory.subspan(presets_before_the_users)) {
    if (find_user(preset.name) == nullptr) names_.push_back(preset.name);
  }
}

const PresetLibrary::UserPreset* PresetLibrary::find_user(std::string_view name) const {
  for (const UserPreset& user : user_) {
    if (formats::same_preset_name(user.preset.name, name)) return &user;
  }
  return nullptr;
}

PresetLibrary::UserPreset PresetLibrary::require_user(std::string_view name) {
  refresh();
  require(name);
  if (const UserPreset* user = find_user(name)) return *user;
  throw text::InputError(text::in_quotes(name) + " is a factory preset");
}

// A new preset's file must not replace a damaged one, or one that holds a preset of another name.
void PresetLibrary::make_room_for(const std::string& name) {
  const UserFolder::Entry* in_the_way = folder_.find(name);
  if (in_the_way == nullptr) return;
  if (std::ranges::count(damaged_, *in_the_way, &Damaged::entry) == 0) {
    throw text::InputError({in_the_way->file}, "it holds another preset; choose another name");
  }
  host_.log_warning("kept a damaged preset as " + host_.set_aside(in_the_way->file));
}

}  // namespace reedbar::stage
