#include "cli/sound.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "files/folders.hpp"
#include "patch/patch.hpp"
#include "server/disk_host.hpp"
#include "stage/asset_commands.hpp"
#include "stage/preset_library.hpp"
#include "text/numbers.hpp"
#include "text/words.hpp"

namespace reedbar::cli {
namespace {

formats::Preset find_preset(const std::string& name, stage::Host& host) {
  if (name.empty()) return {};
  const bool is_file = name.find('/') != std::string::npos || text::lower_case(name).ends_with(".toml");
  if (is_file) return stage::read_preset(host, name);
  stage::PresetLibrary library(host);
  const long long number = text::parse_integer(name).value_or(-1);
  const bool is_listed_number = library.find(name) == nullptr && number >= 0 && number < std::ssize(library.names());
  return library.require(is_listed_number ? library.names()[number] : name);
}

/// The flag's file, or else the one that the preset names if its unit is set to File.
std::string path_of(Asset asset, const SoundOptions& sound, const formats::Preset& preset,
                    const ParameterValues& values, stage::Host& host) {
  const AssetInfo& info = asset_info(asset);
  if (asset == Asset::voicing && sound.paths[asset].empty() && values[Param::model] == model_file) {
    throw text::InputError("model=2 plays your own voicing: name it with --voicing");
  }
  if (!sound.paths[asset].empty() || !info.chooser || values[*info.chooser] != file_choice) return sound.paths[asset];
  if (preset.files[asset].empty()) {
    std::string flag(info.id);
    std::ranges::replace(flag, '_', '-');
    throw text::InputError(fmt::format("{}=1 plays your own {}: name it with --{}", info.id,
                                       slot_of(asset) != nullptr ? "netlist" : "impulse response", flag));
  }
  stage::UserFolder folder(host, std::string(info.noun), extensions_of(asset));
  return stage::source_named(asset, preset.files[asset], folder).path;
}

ParameterValues with_assignments(ParameterValues values, const SoundOptions& sound) {
  for (const std::string& assignment : sound.assignments) values.assign(assignment);
  return values;
}

}  // namespace

std::unique_ptr<Engine> make_engine(const RenderOptions& options) {
  const SoundOptions& sound = options.sound;
  server::DiskHost host(files::state_folder(options.state_dir));
  const formats::Preset preset = find_preset(sound.preset, host);

  patch::Patch patch{with_assignments(preset.values, sound)};
  for (const Asset asset : all_assets) {
    if (asset == Asset::mapping) continue;
    patch::read_asset(patch.assets, asset, path_of(asset, sound, preset, patch.values, host), host,
                      sound.paths[Asset::mapping]);
  }
  auto engine = std::make_unique<Engine>(options.sample_rate);
  const patch::PreparedPatch prepared = patch::prepare(patch, {}, {engine->sample_rate()});

  // A flag's netlist brings its own knob positions, which --set may then change.
  ParameterValues values = preset.values;
  for (const Asset asset : all_assets) {
    if (!sound.paths[asset].empty()) patch::switch_on(values, asset, prepared.parts);
    for (const std::string& warning : prepared.warnings[asset]) fmt::print(stderr, "reedbar: {}\n", warning);
  }
  engine->set(with_assignments(values, sound));
  engine->load(prepared.parts);
  return engine;
}

}  // namespace reedbar::cli
