#include "window/paint.hpp"

#include <algorithm>

#include "window/cards.hpp"
#include "window/keyboard.hpp"
#include "window/status_line.hpp"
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

void paint_knob_words(Canvas& canvas, const Panel& panel, const Control& control, const Typing& typing) {
  const bool unused = panel.is_unused(control);
  const Colour label = unused ? theme::grey : theme::muted;
  const Colour value = unused ? theme::grey : panel.is_on(control.row.group) ? theme::ink : theme::muted;
  const bool below = control.shape == Shape::knob, large = control.shape == Shape::piano_knob;
  const Align align = below ? Align::centre : Align::left;
  const Rect lower = control.reading_area();
  const Rect upper{lower.x, lower.y - lower.height - (below ? 1 : 0), lower.width, lower.height};
  canvas.text(large ? capitals(panel.label(control)) : panel.label(control), upper, align,
              large ? theme::title : theme::label, label);
  const Font font = large ? theme::large_value : theme::value;
  if (typing.knob() != &control) return canvas.text(panel.reading(control), lower, align, font, value);
  const double width = std::min(lower.width, 5.5 * font.size);
  draw_entry(canvas, {below ? lower.centre().x - width / 2 : lower.x, lower.y, width, lower.height + 1}, typing.text(),
             panel.reading(control), font, typing.problem().empty() ? theme::accent(control.row.group) : theme::fault);
}

void paint_control(Canvas& canvas, const Panel& panel, const Control& control, const Pointer& pointer) {
  const bool hovered = &control == pointer.hovered();
  const Parameter& row = control.row;
  const float value = panel.value(row.param);
  const bool on = panel.is_on(row.group);
  const Colour accent = on ? theme::accent(row.group) : theme::grey;
  if (control.shape == Shape::preset_button) {
    draw_choice(canvas, control.body, panel.label(control), theme::amber, hovered);
  } else if (control.is_button()) {
    draw_button(canvas, control.body, panel.label(control), !panel.is_unused(control), hovered);
    if (control.is_in_preset_bar()) {
      draw_arrow(canvas, control.body.centre(), control.shape == Shape::next_button ? 1 : -1);
    }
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
    paint_knob_words(canvas, panel, control, pointer.typing());
  } else if (!before.is_empty()) {
    canvas.text(panel.label(control), before, Align::right, theme::label, theme::muted);
  }
}

void paint_keyboard(Canvas& canvas, const Panel& panel) {
  for (const bool black : {false, true}) {
    for (int key = lowest_key; key <= highest_key; ++key) {
      if (is_black(key) != black) continue;
      const auto note = static_cast<float>(key);
      const bool playable = note >= panel.value(Param::key_low) && note <= panel.value(Param::key_high);
      draw_key(canvas, key_area(panel.layout().keyboard, key), black, panel.is_key_lit(key), playable);
    }
  }
}

void paint_status(Canvas& canvas, const Panel& panel, const Pointer& pointer) {
  const auto [words, colour] = status_line(panel, pointer);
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
  if (area.overlaps(layout.keyboard)) paint_keyboard(canvas, panel);
  if (area.overlaps(layout.meter)) draw_meter(canvas, layout.meter, panel.peak_db());
  for (const Card& card : layout.cards) {
    if (area.overlaps(card.area)) paint_card(canvas, panel, card);
  }
  for (const Control& control : layout.controls) {
    if (area.overlaps(control.area)) paint_control(canvas, panel, control, pointer);
  }
  if (area.overlaps(layout.status)) paint_status(canvas, panel, pointer);
  if (const auto& menu = pointer.menu()) paint_menu(canvas, *menu, pointer.position());
}

}  // namespace reedbar::lv2::window
