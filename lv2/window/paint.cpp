#include "window/paint.hpp"

#include "window/cards.hpp"
#include "window/widgets.hpp"

namespace reedbar::lv2::window {
namespace {

constexpr double line_height = 16;

std::string capitals(std::string_view words) {
  std::string upper(words);
  for (char& letter : upper) letter = letter >= 'a' && letter <= 'z' ? static_cast<char>(letter - 'a' + 'A') : letter;
  return upper;
}

void paint_lid(Canvas& canvas, const Rect& area) {
  constexpr double radius = 18, felt_height = 3;
  canvas.box(area, radius).fill(theme::felt);
  canvas.plate({area.x, area.y, area.width, area.height - felt_height}, radius, theme::lid, theme::lid_edge);
}

void paint_card(Canvas& canvas, const Panel& panel, const Card& card) {
  if (card.title.is_empty()) return paint_lid(canvas, card.area);
  constexpr double lamp_width = 18;
  const Rect& title = card.title;
  const bool on = panel.is_on(card.group);
  const bool selected = !panel.layout().plugin.is_effect() && card.group == panel.selected();
  const Colour ground = card.is_tile && !on ? theme::ground : theme::panel;
  canvas.plate(card.area, 14, {ground, ground}, selected ? theme::accent(card.group).faded(0.7) : theme::panel_edge);
  draw_lamp(canvas, {title.x + 4, title.centre().y}, on, theme::accent(card.group));
  const double indent = card.is_tile ? lamp_width - 3 : lamp_width;
  const bool is_lone_slot = panel.layout().plugin.is_effect() && card.group == Group::circuit;
  canvas.text(capitals(is_lone_slot ? "Circuit" : group_info(card.group).name),
              {title.x + indent, title.y, title.width - indent, title.height}, Align::left,
              card.is_tile ? theme::tile_title : theme::title, on || !card.is_tile ? theme::ink : theme::muted);
  if (const auto power = group_info(card.group).power;
      selected && !card.is_tile && power && !has_knobs(panel.layout(), card.group)) {
    const std::string note = panel.file_note(card.group);
    canvas.text(note.empty() ? parameter(*power).description : std::string_view(note), card.area.inset(24),
                Align::centre, theme::value, theme::muted);
  }
}

void paint_knob_words(Canvas& canvas, const Panel& panel, const Control& control) {
  const bool unused = panel.is_unused(control);
  const Colour label = unused ? theme::grey : theme::muted;
  const Colour value = unused ? theme::grey : panel.is_on(control.row.group) ? theme::ink : theme::muted;
  const Rect &area = control.area, &body = control.body;
  if (control.shape == Shape::knob) {
    const Rect line{area.x + 2, body.bottom() - 1, area.width - 4, line_height};
    canvas.text(panel.label(control), line, Align::centre, theme::label, label);
    canvas.text(panel.reading(control), {line.x, line.bottom() + 1, line.width, line_height}, Align::centre,
                theme::value, value);
    return;
  }
  const bool large = control.shape == Shape::piano_knob;
  const double left = body.right() + (large ? 14 : 8), height = large ? 26 : line_height + 1;
  const Rect upper{left, body.centre().y - height, area.right() - left, height};
  canvas.text(large ? capitals(panel.label(control)) : panel.label(control), upper, Align::left,
              large ? theme::title : theme::label, label);
  canvas.text(panel.reading(control), {left, upper.bottom(), upper.width, height}, Align::left,
              large ? theme::large_value : theme::value, value);
}

void paint_control(Canvas& canvas, const Panel& panel, const Control& control, bool hovered) {
  const Parameter& row = control.row;
  const float value = panel.value(row.param);
  const bool on = panel.is_on(row.group);
  const Colour accent = on ? theme::accent(row.group) : theme::grey;
  if (control.is_button()) {
    draw_button(canvas, control.body, panel.label(control), !panel.is_unused(control), hovered);
  } else if (control.shape == Shape::choice) {
    draw_choice(canvas, control.body, panel.reading(control), on ? theme::ink : theme::muted, hovered);
  } else if (panel.is_switch(control)) {
    const Rect body = control.is_knob() ? Rect::around(control.body.centre(), 44, 24) : control.body;
    draw_switch(canvas, body, value >= 0.5F, accent, hovered);
  } else {
    draw_knob(canvas, control.body,
              {.position = row.to_fader(value),
               .origin = row.minimum < 0 ? row.to_fader(0) : 0,
               .arc = accent,
               .ivory = control.shape == Shape::piano_knob,
               .hovered = hovered,
               .unused = panel.is_unused(control)});
  }
  const Rect before{control.area.x, control.area.y, control.body.x - control.area.x - 8, control.area.height};
  if (control.is_knob()) {
    paint_knob_words(canvas, panel, control);
  } else if (!before.is_empty()) {
    canvas.text(panel.label(control), before, Align::right, theme::label, theme::muted);
  }
}

std::string hint_for(const Control& control) {
  if (control.shape == Shape::load_button) {
    const AssetInfo& info = asset_info(control.asset);
    return "Choose a " + std::string(info.noun) + " file (" + std::string(info.extension) + ")";
  }
  if (control.shape == Shape::reload_button) return "Read the file again after you have edited it";
  if (control.shape == Shape::clear_button) {
    return control.asset == Asset::scale ? "Back to equal temperament" : "Back to the factory voicing";
  }
  return std::string(control.row.name) + "  ·  " + std::string(control.row.description);
}

void paint_status(Canvas& canvas, const Panel& panel, const Control* hovered) {
  const auto& fault = panel.fault();
  std::string words = fault                ? fault->cause
                      : hovered != nullptr ? hint_for(*hovered)
                                           : panel.file_note(panel.selected());
  Colour colour = fault ? theme::fault : theme::muted;
  if (words.empty()) {
    words = "Drag or scroll a knob  ·  Shift for fine steps  ·  Double-click for its default";
    colour = theme::muted.faded(0.7);
  }
  const Rect& area = panel.layout().status;
  const auto lines = canvas.wrap(words, area.width, theme::label, static_cast<std::size_t>(area.height / line_height));
  double top = area.centre().y - static_cast<double>(lines.size()) * line_height / 2;
  for (const std::string& line : lines) {
    canvas.text(line, {area.x, top, area.width, line_height}, Align::left, theme::label, colour);
    top += line_height;
  }
}

void paint_menu(Canvas& canvas, const Menu& menu, Point pointer) {
  const auto padded = [](const Rect& row) { return Rect{row.x + 8, row.y, row.width - 16, row.height}; };
  for (const double spread : {6.0, 4.0, 2.0}) canvas.box(menu.area().inset(-spread), 8 + spread).fill(Colour{0, 0.16});
  canvas.plate(menu.area(), 8, {theme::well, theme::well}, theme::grey);
  canvas.text(menu.heading(), padded(menu.heading_area()), Align::left, {12, true}, theme::muted);
  for (const Menu::Cell& cell : menu.cells()) {
    if (cell.area.contains(pointer)) canvas.box(cell.area, 6).fill(theme::unlit);
    const MenuItem* item = cell.item ? &menu.items()[*cell.item] : nullptr;
    canvas.text(item != nullptr ? item->label : "More…", padded(cell.area), Align::left, theme::value,
                item == nullptr    ? theme::muted
                : item->is_current ? theme::amber
                                   : theme::ink);
  }
}

}  // namespace

void paint(Canvas& canvas, const Panel& panel, const Pointer& pointer, const Rect& area) {
  const Layout& layout = panel.layout();
  canvas.box(area, 0).fill(theme::ground);
  if (area.overlaps(layout.wordmark)) draw_wordmark(canvas, layout.wordmark);
  if (area.overlaps(layout.subtitle)) {
    canvas.text("ELECTRIC PIANO", layout.subtitle, Align::left, {11, false, 0.3}, theme::muted);
  }
  if (area.overlaps(layout.meter)) draw_meter(canvas, layout.meter, panel.peak_db());
  for (const Card& card : layout.cards) {
    if (area.overlaps(card.area)) paint_card(canvas, panel, card);
  }
  for (const Control& control : layout.controls) {
    if (area.overlaps(control.area)) paint_control(canvas, panel, control, &control == pointer.hovered());
  }
  if (area.overlaps(layout.status)) paint_status(canvas, panel, pointer.hovered());
  if (const auto& menu = pointer.menu()) paint_menu(canvas, *menu, pointer.position());
}

}  // namespace reedbar::lv2::window
