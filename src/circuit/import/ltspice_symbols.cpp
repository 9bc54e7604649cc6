#include "circuit/import/ltspice_symbols.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "circuit/netlist/include_line.hpp"
#include "circuit/netlist/limits.hpp"
#include "text/decode.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using text::in_quotes;

constexpr std::size_t most_symbol_files = 64;

struct Shape {
  std::map<std::string, std::string> attributes;
  std::vector<Point> pins, unused_pins;
};

/// Takes the first word off the line.
std::string_view take_field(std::string_view& line) {
  line = text::trimmed(line);
  const std::string_view field = line.substr(0, line.find_first_of(" \t"));
  line = text::trimmed(line.substr(field.size()));
  return field;
}

Point take_point(std::string_view& line) { return {coordinate_of(take_field(line)), coordinate_of(take_field(line))}; }

Point placed(Point pin, const LtSymbol& symbol) {
  const std::string_view degrees = std::string_view(symbol.orientation).substr(1);
  const int quarter_turns = degrees == "90" ? 1 : degrees == "180" ? 2 : degrees == "270" ? 3 : 0;
  for (int turn = 0; turn < quarter_turns; ++turn) pin = {-pin.y, pin.x};
  return {symbol.origin.x + (symbol.orientation[0] == 'M' ? -pin.x : pin.x), symbol.origin.y + pin.y};
}

Shape shape_in_file(std::string_view file) {
  Shape shape;
  std::map<long long, Point> by_order;
  Point last{0, 0};
  for (std::string_view line : text::split(file, '\n')) {
    const std::string_view head = take_field(line);
    if (head == "PIN") last = take_point(line);
    const std::string key = text::lower_case(take_field(line));
    if (head == "PINATTR" && key == "spiceorder") by_order[coordinate_of(line)] = last;
    if (head == "SYMATTR") shape.attributes[key] = line;
  }
  for (const auto& [order, pin] : by_order) shape.pins.push_back(pin);
  return shape;
}

std::optional<Shape> common_shape(const LtSymbol& symbol, const Sheet& sheet) {
  const std::string path = text::lower_case(symbol.name), shown = symbol.name.substr(path.rfind('/') + 1);
  const std::string name = text::lower_case(shown);
  const auto is_any = [&](std::string_view names) { return std::ranges::count(text::split(names, ' '), name) > 0; };
  const auto shape = [](const char* prefix, std::vector<Point> pins, std::string value = "") {
    return Shape{{{"prefix", prefix}, {"value", std::move(value)}}, std::move(pins)};
  };
  if (is_any("res europeanresistor")) return shape("R", {{16, 16}, {16, 96}});
  if (name == "res2") return shape("R", {{16, 0}, {16, 64}});
  if (is_any("cap polcap")) return shape("C", {{16, 0}, {16, 64}});
  if (is_any("ind ind2")) return shape("L", {{16, 16}, {16, 96}});
  if (is_any("diode zener schottky led varactor")) return shape("D", {{16, 0}, {16, 64}}, "D");
  if (is_any("voltage battery signal bv")) return shape(name == "bv" ? "B" : "V", {{0, 16}, {0, 96}});
  if (is_any("current bi")) return shape(name == "bi" ? "B" : "I", {{0, 0}, {0, 80}});
  if (is_any("npn npn2 pnp pnp2")) return shape("Q", {{64, 0}, {0, 48}, {64, 96}}, name.substr(0, 3));
  if (is_any("njf pjf")) return shape("J", {{48, 0}, {0, 64}, {48, 96}}, name);
  if (is_any("nmos pmos")) return shape("M", {{48, 0}, {0, 80}, {48, 96}}, name);
  if (is_any("nmos4 pmos4")) return shape("M", {{48, 0}, {0, 80}, {48, 96}, {48, 48}}, name.substr(0, 4));
  if (name == "sw") return shape("S", {{0, 16}, {0, 96}, {-48, 80}, {-48, 32}}, "SW");
  if (name == "e") return shape("E", {{0, 16}, {0, 96}, {-48, 32}, {-48, 80}});
  if (name == "g") return shape("G", {{0, 96}, {0, 16}, {-48, 32}, {-48, 80}});
  if (name == "opamp") return shape("X", {{-32, 48}, {-32, 80}, {32, 64}}, name);
  if (!path.starts_with("opamps/")) return std::nullopt;

  // Op-amps are drawn in two ways, and the wires tell which.
  Shape low = shape("X", {{-32, 80}, {-32, 48}, {0, 32}, {0, 96}, {32, 64}}, shown);
  const Shape centred = shape("X", {{-32, 16}, {-32, -16}, {0, -32}, {0, 32}, {32, 0}}, shown);
  if (name == "lm308") low.pins[2] = {16, 32}, low.unused_pins = {{-16, 32}, {0, 32}};
  const auto wired = [&](const Shape& one) {
    return std::ranges::count_if(one.pins, [&](Point pin) { return sheet.has_point(placed(pin, symbol)); });
  };
  return wired(centred) > wired(low) ? centred : low;
}

void place_pins(std::vector<LtSymbol>& symbols, const IncludeReader& read, Sheet& sheet) {
  std::map<std::string, std::optional<Shape>> files;
  for (LtSymbol& symbol : symbols) {
    const auto [file, is_new] = files.emplace(symbol.name, std::nullopt);
    if (files.size() > most_symbol_files) throw text::InputError("too many kinds of symbol; the limit is 64");
    const std::string base = symbol.name.substr(symbol.name.rfind('/') + 1) + ".asy";
    for (const std::string& path : {symbol.name + ".asy", base}) {
      const std::vector<std::string> places = places_to_look(path, "");
      const auto bytes = is_new && !file->second && !places.empty() ? read(places[0]) : std::nullopt;
      if (bytes) file->second = shape_in_file(text::decode(*bytes, places[0]));
    }
    const std::optional<Shape> shape = file->second ? file->second : common_shape(symbol, sheet);
    if (!shape) {
      throw text::InputError({"", symbol.line},
                             "the symbol's file " + in_quotes(base) + " is missing; copy it beside the schematic");
    }
    symbol.attributes.insert(shape->attributes.begin(), shape->attributes.end());
    for (const Point pin : shape->pins) sheet.add_pin(symbol.pins.emplace_back(placed(pin, symbol)));
    for (const Point pin : shape->unused_pins) sheet.add_pin(symbol.unused_pins.emplace_back(placed(pin, symbol)));
  }
}

void read_line(std::string_view line, int number, LtDrawing& drawing, Sheet& sheet) {
  const std::string_view head = take_field(line);
  if (head == "WIRE") {
    const Point from = take_point(line);
    sheet.add_wire(from, take_point(line));
  } else if (head == "FLAG") {
    const Point at = take_point(line);
    sheet.add_name(at, line);
  } else if (head == "SYMBOL") {
    if (drawing.symbols.size() == limits::parts) {
      throw text::InputError("too many parts; the limit is " + std::to_string(limits::parts));
    }
    std::string name;
    for (const char c : take_field(line)) {
      if (c != '\\' || !name.ends_with('/')) name += c == '\\' ? '/' : c;
    }
    const Point origin = take_point(line);
    drawing.symbols.push_back({name, origin, line.empty() ? "R0" : std::string(line), number});
  } else if (head == "SYMATTR" && !drawing.symbols.empty()) {
    const std::string key = text::lower_case(take_field(line));
    drawing.symbols.back().attributes[key] = line == "\"\"" ? "" : line;
  } else if (head == "TEXT" && line.find('!') < line.find(';')) {
    std::string words(line.substr(line.find('!') + 1));
    for (std::size_t at = 0; (at = words.find("\\n", at)) != std::string::npos;) words.replace(at, 2, " \n");
    drawing.directives += words + '\n';
  }
}

}  // namespace

LtDrawing read_ltspice_drawing(std::string_view drawing, const IncludeReader& read, Sheet& sheet) {
  LtDrawing result;
  int number = 0;
  for (const std::string_view line : text::split(drawing, '\n')) {
    try {
      read_line(line, ++number, result, sheet);
    } catch (const text::InputError& error) {
      throw text::InputError({"", number}, error.cause());
    }
  }
  place_pins(result.symbols, read, sheet);
  sheet.join_nets();
  return result;
}

}  // namespace reedbar::circuit
