#include "window/choices.hpp"

#include <string>
#include <utility>
#include <vector>

#include "circuit/library.hpp"
#include "formats/preset.hpp"
#include "patch/asset_file.hpp"

namespace reedbar::lv2::window {
namespace {

constexpr double file_column_width = 230, name_column_width = 176;

}  // namespace

Menu choice_menu(const Panel& panel, const Control& control) {
  const auto asset = asset_chosen_by(control.row.param);
  const bool is_slot = asset && slot_of(*asset) != nullptr;
  const std::string playing = is_slot ? panel.library_path(*asset) : "";
  std::vector<MenuItem> items;
  for (const std::string_view name : control.row.choices) {
    const bool is_set = panel.value(control.row.param) == static_cast<float>(items.size());
    items.push_back({std::string(name), is_set && playing.empty()});
  }
  if (!is_slot) return {"", std::move(items), control.body.width, control.body, panel.layout().bounds};
  for (const circuit::LibraryPedal& pedal : circuit::pedal_library()) {
    const std::string path = std::string(patch::library_prefix).append(pedal.name);
    items.push_back({effects::describe_circuit(pedal.netlist, "").title, path == playing, path, pedal.summary});
  }
  return {"", std::move(items), name_column_width, control.body, panel.layout().bounds};
}

Menu preset_menu(const Panel& panel, const Control& control) {
  std::vector<MenuItem> items;
  for (const formats::Preset& preset : formats::factory_presets()) {
    items.push_back({preset.name, panel.preset() == items.size(), {}, preset.description});
  }
  return {"", std::move(items), name_column_width, control.body, panel.layout().bounds};
}

Menu folder_menu(const Panel& panel, const Control& control, const std::filesystem::path& folder) {
  return {folder.has_filename() ? folder.filename() : folder,
          list_files(folder, chooser_extensions(control.asset), panel.last_file(control.asset)), file_column_width,
          control.body, panel.layout().bounds};
}

}  // namespace reedbar::lv2::window
