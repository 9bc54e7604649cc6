#include "browser/shared_sound.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "circuit/library.hpp"
#include "circuit/netlist/dialect.hpp"
#include "formats/preset.hpp"
#include "stage/user_folder.hpp"
#include "text/decode.hpp"

namespace reedbar::browser {
namespace {

constexpr Asset netlist_assets[] = {Asset::circuit, Asset::circuit_b, Asset::circuit_c};

std::string extension_key(Asset slot) { return std::string(asset_info(slot).id) + "_extension"; }

nlohmann::json parse_shared(std::string_view text) {
  if (text.size() > max_shared_bytes) throw text::InputError("it is larger than any sound");
  const auto flat = [](int depth, nlohmann::json::parse_event_t /*event*/, const nlohmann::json& /*item*/) {
    if (depth > 1) throw text::InputError("it holds no sound");
    return true;
  };
  nlohmann::json shared = nlohmann::json::parse(text, flat, /*allow_exceptions=*/false);
  if (!shared.is_object() || !shared["format"].is_number()) throw text::InputError("it holds no sound");
  if (shared["format"] != 1) throw text::InputError("it comes from a later Reedbar");
  return shared;
}

std::string text_at(nlohmann::json& shared, std::string_view key) {
  const nlohmann::json& item = shared[std::string(key)];
  if (!item.is_string()) throw text::InputError(fmt::format("it lacks its {}", key));
  return item.get<std::string>();
}

/// The name under which the netlist is found from now on. No file of the user's is written over, and no pedal hidden.
std::string keep_netlist(const std::string& name, const patch::AssetFile& file, MemoryHost& host) {
  stage::UserFolder folder(host, "circuit", extensions_of(Asset::circuit));
  for (int number = 1;; ++number) {
    const std::string stem = name.size() > 56 ? "Linked circuit" : name;  // A name has 64 bytes at most.
    std::string candidate = number == 1 ? name : fmt::format("{} {}", stem, number);
    if (const auto* entry = folder.find(candidate)) {
      if (host.read(entry->file, SIZE_MAX) == *file.bytes) return entry->name;
    } else if (const auto pedal = circuit::library_netlist(candidate); !pedal.empty()) {
      if (pedal == *file.bytes) return candidate;
    } else if (built_in_netlist_named(candidate).empty()) {
      folder.write(candidate, *file.bytes, file.name.substr(name.size()));
      return candidate;
    }
  }
}

}  // namespace

std::string format_shared_sound(const stage::Stage& stage) {
  const patch::Patch sound = stage.sound();
  const stage::SavedState state = stage.remember();
  formats::Preset preset{state.preset};
  preset.values.take_sound(sound.values);
  patch::switch_off(preset.values, Asset::cabinet);
  nlohmann::json shared{{"format", 1}};
  for (const Asset slot : netlist_assets) {
    const patch::AssetFile& file = sound.assets[slot];
    if (!file.bytes) patch::switch_off(preset.values, slot);
    if (preset.values[slot_of(slot)->circuit] != file_choice) continue;
    const std::string netlist = text::decode(*file.bytes, file.name);
    preset.files[slot] = state.files[slot];
    shared[std::string(asset_info(slot).id)] = netlist;
    shared[extension_key(slot)] = circuit::is_own_language(netlist, file.name) ? ".ped" : ".cir";
  }
  shared["preset"] = formats::format_preset(preset);
  return shared.dump(-1, ' ', /*ensure_ascii=*/false, nlohmann::json::error_handler_t::replace);
}

void play_shared_sound(std::string_view text, stage::Stage& stage, MemoryHost& host, double sample_rate) {
  nlohmann::json shared = parse_shared(text);
  formats::Preset preset = formats::parse_preset(text_at(shared, "preset"), "Sound");
  // Saving it must not pass for saving the user's own preset of that name.
  if (!preset.name.ends_with(" (link)"))
    preset.name = preset.name.size() > 56 ? "Sound (link)" : preset.name + " (link)";
  preset.name = stage::require_name(preset.name);
  preset.files[Asset::cabinet].clear();
  patch::switch_off(preset.values, Asset::cabinet);

  patch::Patch trial{preset.values};
  for (const Asset slot : netlist_assets) {
    std::string& name = preset.files[slot];
    name = preset.values[slot_of(slot)->circuit] == file_choice ? stage::require_name(name) : "";
    if (name.empty()) continue;
    const std::string file = name + (text_at(shared, extension_key(slot)) == ".ped" ? ".ped" : ".cir");
    trial.assets[slot] = {file, std::make_shared<const std::string>(text_at(shared, asset_info(slot).id))};
  }
  patch::prepare(trial, {}, {sample_rate, patch::Overload::refuse});

  for (const Asset slot : netlist_assets) {
    if (trial.assets[slot].bytes) preset.files[slot] = keep_netlist(preset.files[slot], trial.assets[slot], host);
  }
  const std::string path = "link/sound.toml";
  host.put(path, formats::format_preset(preset));
  stage.start_with({.preset = path, .values = {{Param::limiter, 1}}}, stage::Stage::OnError::fail);
}

}  // namespace reedbar::browser
