#include "window/status_line.hpp"

#include "formats/preset.hpp"
#include "window/readings.hpp"

namespace reedbar::lv2::window {
namespace {

std::string hint_for(const Panel& panel, const Control& control) {
  switch (control.shape) {
    case Shape::load_button:
      if (control.asset == Asset::scale) return "Choose a Scala scale (.scl), or a keyboard mapping for it (.kbm)";
      return "Choose a " + std::string(asset_info(control.asset).noun) + " file (" + chooser_extensions(control.asset) +
             ")";
    case Shape::reload_button: return "Read the file again after you have edited it";
    case Shape::clear_button:
      return control.asset == Asset::scale ? "Back to equal temperament" : "Back to the factory voicing";
    case Shape::previous_button: return "The previous factory preset";
    case Shape::next_button: return "The next factory preset";
    case Shape::preset_button: {
      const auto number = panel.preset();
      return number ? "Program " + std::to_string(*number) + "  ·  " + formats::factory_presets()[*number].description
                    : "Choose a factory preset";
    }
    default: return std::string(control.row.name) + "  ·  " + std::string(control.row.description);
  }
}

std::string menu_hint(const Menu& menu, Point at) {
  const auto cell = menu.cell_at(at);
  return cell && cell->item ? std::string(menu.items()[*cell->item].hint) : "";
}

}  // namespace

StatusLine status_line(const Panel& panel, const Pointer& pointer) {
  const Typing& typing = pointer.typing();
  if (!typing.problem().empty()) return {typing.problem(), theme::fault};
  if (const Control* knob = typing.knob()) {
    return {"Type a value from " + number_with_unit(knob->row, knob->row.minimum) + " to " +
            number_with_unit(knob->row, knob->row.maximum) + "  ·  Enter sets it  ·  Esc leaves it"};
  }
  if (const auto& fault = panel.fault()) return {fault->cause, theme::fault};
  const auto& menu = pointer.menu();
  const std::string words = menu                           ? menu_hint(*menu, pointer.position())
                            : pointer.hovered() != nullptr ? hint_for(panel, *pointer.hovered())
                                                           : panel.file_note(panel.selected());
  if (!words.empty()) return {words};
  return {
      "Drag or scroll a knob  ·  Shift for fine steps  ·  Double-click for its default  ·  Click a value to type it",
      theme::muted.faded(0.7)};
}

}  // namespace reedbar::lv2::window
