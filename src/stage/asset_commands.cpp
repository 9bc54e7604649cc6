#include "stage/asset_commands.hpp"

#include <span>

#include "circuit/library.hpp"
#include "effects/slot/circuit_slot.hpp"
#include "text/file_name.hpp"

namespace reedbar::stage {
namespace {

// A mapping only ever comes with its scale.
constexpr auto named_assets = std::span(all_assets).first<all_assets.size() - 1>();

std::string asset_leaf(Asset asset, std::string_view last) {
  return std::string("/").append(asset_info(asset).id).append(last);
}

std::vector<std::string> names_of_knobs(const effects::CircuitInfo& info) {
  std::vector<std::string> names;
  names.reserve(info.knobs.size());
  for (const circuit::Knob& knob : info.knobs) names.push_back(knob.name);
  return names;
}

const effects::CircuitInfo& built_in_info(int circuit) {
  static const auto infos = [] {
    std::vector<effects::CircuitInfo> by_circuit(effects::user_circuit + 1);
    for (int each = effects::user_circuit + 1; !effects::built_in_netlist(each).empty(); ++each) {
      by_circuit.push_back(effects::describe_circuit(effects::built_in_netlist(each), ""));
    }
    return by_circuit;
  }();
  return infos.at(circuit);
}

Message library_listing() {
  Message listing = message_at("/circuit/library");
  for (const circuit::LibraryPedal& pedal : circuit::pedal_library()) {
    listing.arguments.emplace_back(std::string(pedal.name));
    listing.arguments.emplace_back(std::string(pedal.summary));
  }
  return listing;
}

}  // namespace

Message verdict_at(std::string_view leaf, const std::string& name, const std::optional<text::InputError>& error) {
  if (!error) return message_at(leaf, {name, 0, 0, std::string()});
  return message_at(leaf, {name, error->place().line, error->place().column, error->cause()});
}

Source source_named(Asset asset, const std::string& name, UserFolder& folder) {
  if (slot_of(asset) != nullptr && !circuit::library_netlist(name).empty() && folder.find(name) == nullptr) {
    return {name, std::string(patch::library_prefix) + name};
  }
  const UserFolder::Entry entry = folder.require(name);
  return {entry.name, entry.file};
}

AssetCommands::AssetCommands(Dispatcher& dispatcher, EngineHandle& engine, Host& host)
    : engine_(engine), loader_(engine, host) {
  for (const Asset asset : named_assets) {
    const AssetInfo& info = asset_info(asset);
    folders_.try_emplace(info.noun, host, std::string(info.noun), extensions_of(asset));
    dispatcher.add(asset_leaf(asset, "/load"), {1, 1}, [this, asset](const Request& request) {
      loader_.load(asset, request.text(0).empty() ? Source{} : find(asset, request.text(0)),
                   [asset, asker = request.peer()](const text::InputError& error) {
                     asker->reply(refusal("/reedbar" + asset_leaf(asset, "/load"), error.what()));
                   });
    });
    dispatcher.add_trigger(asset_leaf(asset, "/list"), [this, asset](const Request& request) {
      folder(asset).refresh();
      request.reply(list_at(asset_leaf(asset, "/list"), folder(asset).names()));
    });
  }
  dispatcher.add_trigger("/circuit/library", [](const Request& request) { request.reply(library_listing()); });
}

Source AssetCommands::find(Asset asset, const std::string& name) { return source_named(asset, name, folder(asset)); }

void AssetCommands::load_sound(const ParameterValues& sound, const PerAsset<std::string>& names) {
  loader_.load_sound(sound, names, [this](Asset asset, const std::string& name) { return find(asset, name); });
}

void AssetCommands::load_paths(Asset asset, const PerAsset<std::string>& paths) {
  loader_.finish();
  if (const Source& source = loader_.status(asset).source; source.in_folder) {
    before_[asset] = {source.name, engine_.values()};
  }
  loader_.load_now(asset, {text::file_stem(paths[asset]), paths[asset], false, paths[Asset::mapping]});
}

std::string AssetCommands::name_for_preset(Asset asset) const {
  const auto chooser = asset_info(asset).chooser;
  const Source& source = loader_.status(asset).source;
  return chooser && engine_.values()[*chooser] == file_choice && source.in_folder ? source.name : "";
}

void AssetCommands::remember(SavedState& state) const {
  for (const Asset asset : named_assets) {
    const Source& source = loader_.status(asset).source;
    state.files[asset] = source.in_folder ? source.name : before_[asset].name;
    if (asset == Asset::voicing && !source.in_folder && state.values[Param::model] == model_file) {
      state.values.set(Param::model, before_[asset].values[Param::model]);
    }
    const auto chooser = asset_info(asset).chooser;
    if (source.in_folder || !chooser || state.values[*chooser] != file_choice) continue;
    for (const Parameter& row : parameters()) {
      if (row.group == parameter(*chooser).group) state.values.set(row.param, before_[asset].values[row.param]);
    }
  }
}

std::string_view AssetCommands::slot_netlist(Asset slot) const {
  const auto circuit = static_cast<int>(engine_.values()[slot_of(slot)->circuit]);
  if (circuit != effects::user_circuit) return effects::built_in_netlist(circuit);
  const auto& bytes = loader_.heard().patch.assets[slot].bytes;
  return bytes ? std::string_view(*bytes) : std::string_view();
}

const effects::CircuitInfo& AssetCommands::slot_info(Asset slot) const {
  const auto circuit = static_cast<int>(engine_.values()[slot_of(slot)->circuit]);
  const auto& pedal = loader_.heard().parts.pedals[static_cast<std::size_t>(slot)];
  return circuit == effects::user_circuit && pedal ? pedal->info() : built_in_info(circuit);
}

void AssetCommands::refresh() {
  for (auto& [noun, each] : folders_) each.refresh();
}

void AssetCommands::report(std::vector<Message>& topics) const {
  topics.push_back(library_listing());
  for (const Asset asset : named_assets) {
    const PatchLoader::Status& status = loader_.status(asset);
    topics.push_back(list_at(asset_leaf(asset, "/list"), folders_.at(asset_info(asset).noun).names()));
    topics.push_back(message_at(asset_leaf(asset, "/current"), {status.source.name}));
    // Release 1.0 sent /scale/current with the name alone.
    if (asset != Asset::scale) topics.back().arguments.emplace_back(status.loads);
    if (slot_of(asset) != nullptr) {
      topics.push_back(list_at(asset_leaf(asset, "/knobs"), names_of_knobs(slot_info(asset))));
    }
    topics.push_back(verdict_at(asset_leaf(asset, "/problem"), status.last_tried, status.problem));
  }
}

}  // namespace reedbar::stage
