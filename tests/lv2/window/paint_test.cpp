#include "window/paint.hpp"

#include <cmath>
#include <memory>

#include "circuit/library.hpp"
#include "formats/preset.hpp"
#include "lv2/host/instance.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::lv2::window;

namespace {

struct DeafHost : Host {
  void write(std::uint32_t, float) override {}
  void send(std::uint32_t, const lv2::Message&) override {}
  void touch(std::uint32_t, bool) override {}
  bool request_file(Asset) override { return true; }
};

struct Picture {
  explicit Picture(const std::string& uri) : panel(*lv2::find_plugin(uri), test::urid_map(), host) {}

  /// Paints that area, and returns all the pixels.
  std::string painted(const Rect& area) {
    Canvas canvas(surface.get());
    const Rect pixels{std::floor(area.x), std::floor(area.y), std::ceil(area.width) + 1, std::ceil(area.height) + 1};
    canvas.clip(pixels);
    paint(canvas, panel, pointer, pixels);
    lines_cut += canvas.lines_cut();
    cairo_surface_flush(surface.get());
    return {reinterpret_cast<const char*>(cairo_image_surface_get_data(surface.get())),
            static_cast<std::size_t>(cairo_image_surface_get_stride(surface.get()) * bounds.height)};
  }

  DeafHost host;
  Panel panel;
  Pointer pointer{panel};
  const Rect bounds = panel.layout().bounds;
  std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)> surface{
      cairo_image_surface_create(CAIRO_FORMAT_RGB24, bounds.width, bounds.height), cairo_surface_destroy};
  int lines_cut = 0;
};

auto every_plugin() {
  return Catch::Generators::values({test::piano_uri, test::overdrive_uri, test::tube_uri, test::circuit_uri});
}

}  // namespace

TEST_CASE("Every parameter has a control of its own on the right port, in a window that fits a laptop") {
  const std::string uri = GENERATE(every_plugin());
  Layout layout(*lv2::find_plugin(uri));
  CHECK((layout.bounds.width <= 1280 && layout.bounds.height <= 680));
  const LilvPlugin* plugin = test::find_plugin(uri);
  std::size_t controls = 0;
  for (const Control& control : layout.controls) {
    if (control.is_in_header()) continue;
    if (is_pedal(control.row.group)) layout.arrange({}, control.row.group);
    CAPTURE(uri, control.row.id);
    CHECK(lilv_node_as_string(lilv_port_get_symbol(plugin, lilv_plugin_get_port_by_index(plugin, control.port))) ==
          control.row.id);
    CHECK(std::ranges::any_of(layout.cards, [&](const Card& card) {
      return card.group == control.card() && card.area.contains({control.area.x, control.area.y}) &&
             card.area.contains({control.area.right(), control.area.bottom()});
    }));
    CHECK(std::ranges::count_if(layout.controls, [&](const Control& other) {
            return other.area.overlaps(control.area.inset(0.1));
          }) == 1);
    controls += control.is_button() ? 0 : 1;
  }
  CHECK(controls == lv2::find_plugin(uri)->parameters().size());
}

TEST_CASE("No label, value or hint is cut short, and repainting the damage is enough") {
  Picture picture(GENERATE(every_plugin()));
  std::string before = picture.painted(picture.panel.take_damage());
  for (const Control& control : picture.panel.layout().controls) {
    if (control.is_button()) continue;
    CAPTURE(control.row.id);
    picture.panel.select(control.row.group);
    picture.pointer.move({control.body.centre()});
    const bool at_top = picture.panel.value(control.row.param) == control.row.maximum;
    picture.panel.receive(control.port, at_top ? control.row.minimum : control.row.maximum);
    std::string after = picture.painted(picture.panel.take_damage());
    CHECK((after != before));
    CHECK(picture.lines_cut == 0);
    before = std::move(after);
  }
  // Cairo's rounding of an edge depends on the clip.
  const auto alike = [](unsigned char a, unsigned char b) { return std::abs(a - b) <= 1; };
  CHECK(std::ranges::equal(picture.painted(picture.bounds), before, alike));
}

TEST_CASE("Every built-in circuit's knob names fit") {
  Picture picture(test::piano_uri);
  const Control& slot = *picture.panel.layout().control_of(Param::circuit);
  for (std::size_t circuit = 0; circuit < slot.row.choices.size(); ++circuit) {
    picture.panel.receive(slot.port, static_cast<float>(circuit));
    picture.painted(picture.bounds);
  }
  CHECK(picture.lines_cut == 0);
}

TEST_CASE("Every preset's name and every library pedal's fits, in its menu and once it is chosen") {
  Picture picture(test::piano_uri);
  const Layout& layout = picture.panel.layout();
  const Control& slot = *layout.control_of(Param::circuit);
  const Control& bar = *std::ranges::find(layout.controls, Shape::preset_button, &Control::shape);
  std::uint32_t now_ms = 0;
  for (const Control* owner : {&slot, &bar}) {
    picture.pointer.press({owner->body.centre(), false, now_ms += 1000});
    REQUIRE(picture.pointer.menu());
    picture.painted(picture.bounds);
    picture.pointer.press({{}, false, now_ms += 1000});
  }
  for (std::size_t number = 0; number < formats::factory_presets().size(); ++number) {
    picture.panel.choose_preset(number);
    picture.panel.set(*layout.control_of(Param::age), 0.99F);
    picture.painted(bar.area);
  }
  const lv2::Protocol protocol(test::urid_map());
  picture.panel.set(slot, file_choice);
  for (const circuit::LibraryPedal& pedal : circuit::pedal_library()) {
    picture.panel.receive(test::as_atom(protocol.set_path("library:" + std::string(pedal.name))));
    picture.panel.receive(test::as_atom(protocol.report({effects::describe_circuit(pedal.netlist, "")})));
    picture.painted(slot.area.joined(layout.control_of(Param::circuit_1)->area));
  }
  CHECK(picture.lines_cut == 0);
}

TEST_CASE("Users' text that Cairo would refuse does not stop the painting") {
  Picture picture(test::circuit_uri);
  const std::string plain = picture.painted(picture.bounds);
  const lv2::Protocol protocol(test::urid_map());
  picture.panel.receive(test::as_atom(protocol.report({{"", {{"\xFF\xEF\xBF\xBE"}, {std::string(500, 'W')}}}})));
  const std::string named = picture.painted(picture.bounds);
  picture.panel.receive(test::as_atom(protocol.fault({"", "the last thing to be painted"})));
  CHECK((named != plain));
  CHECK((picture.painted(picture.bounds) != named));
  CHECK(picture.lines_cut > 0);
}
