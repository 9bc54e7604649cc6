#include "circuit/import/livespice_symbols.hpp"

#include <algorithm>
#include <pugixml.hpp>
#include <utility>

#include "circuit/netlist/limits.hpp"
#include "circuit/netlist/value.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using text::in_quotes;

/// "Circuit.Resistor, Circuit, Version=…" is a Resistor.
std::string kind_of(std::string_view type) {
  type = type.substr(0, type.find(','));
  return std::string(type.substr(type.rfind('.') + 1));
}

Point point_of(std::string_view pair) {
  const std::size_t comma = std::min(pair.find(','), pair.size());
  return {coordinate_of(pair.substr(0, comma)), coordinate_of(pair.substr(std::min(comma + 1, pair.size())))};
}

/// Where a symbol's pins are before it is turned, with y upwards.
std::vector<Point> layout_of(const LiveSymbol& symbol) {
  const std::string& kind = symbol.kind;
  const auto is_any = [&](std::string_view kinds) { return std::ranges::count(text::split(kinds, ' '), kind) > 0; };
  if (is_any("Label")) return {};
  if (is_any("Ground NamedWire Rail Port")) return {{0, 0}};
  if (is_any("Resistor Capacitor Inductor Diode VariableResistor Input Speaker VoltageSource CurrentSource Switch "
             "Buffer Conductor")) {
    return {{0, 20}, {0, -20}};
  }
  if (kind == "Potentiometer") return {{-10, -20}, {10, 0}, {-10, 20}};
  if (kind == "BipolarJunctionTransistor" && symbol.text("Type") == "PNP") return {{10, -20}, {-20, 0}, {10, 20}};
  if (is_any("BipolarJunctionTransistor JunctionFieldEffectTransistor")) return {{10, 20}, {-20, 0}, {10, -20}};
  if (kind == "IdealOpAmp") return {{20, 0}, {-20, -10}, {-20, 10}};
  if (kind == "OpAmp") return {{20, 0}, {-20, -10}, {-20, 10}, {0, 20}, {0, -20}};
  if (kind == "Triode") return {{0, 20}, {-20, 0}, {-10, -20}};
  if (kind == "Pentode") return {{0, 25}, {-20, -5}, {-10, -25}, {20, 0}};
  if (kind == "Transformer") return {{-10, 20}, {-10, -20}, {10, 20}, {10, -20}};
  if (kind == "CenterTapTransformer") return {{-10, 20}, {-10, -20}, {10, 20}, {10, 0}, {10, -20}};
  if (is_any("SPDT SP3T SP4T SP5T")) {
    const int throws = kind == "SPDT" ? 2 : kind[2] - '0';
    std::vector<Point> pins{{0, -20}};
    for (int i = 0; i < throws; ++i) pins.push_back({20 * i - 10 * (throws - 1), 20});
    return pins;
  }
  throw text::InputError(in_quotes(symbol.text("Name")) + " is a " + in_quotes(kind) + ", which cannot be imported");
}

LiveSymbol symbol_of(const pugi::xml_node& element) {
  pugi::xml_node part = element.child("Component");
  LiveSymbol symbol;
  // A named part wraps its kind. A circuit's own parts lie within it too, and are not the symbol's.
  for (int depth = 0; !part.empty() && depth < 4 && symbol.kind != "Circuit"; part = part.child("Component"), ++depth) {
    symbol.kind = kind_of(part.attribute(part.attribute("_Type").empty() ? "Type" : "_Type").value());
    for (const pugi::xml_attribute& attribute : part.attributes()) {
      symbol.attributes.emplace(attribute.name(), attribute.value());
    }
  }
  const Point origin = point_of(element.attribute("Position").value());
  const int quarter_turns = (element.attribute("Rotation").as_int() % 4 + 4) % 4;
  for (Point pin : layout_of(symbol)) {
    if (!element.attribute("Flip").as_bool()) pin.y = -pin.y;
    for (int turn = 0; turn < quarter_turns; ++turn) pin = {pin.y, -pin.x};
    symbol.pins.push_back({origin.x + pin.x, origin.y + pin.y});
  }
  return symbol;
}

}  // namespace

std::string LiveSymbol::text(const std::string& key) const {
  const auto found = attributes.find(key);
  return found == attributes.end() ? "" : found->second;
}

std::optional<double> LiveSymbol::optional_number(const std::string& key) const {
  std::string word = text(key);
  std::erase(word, ' ');
  if (word.empty() || word.starts_with("∞")) return std::nullopt;
  for (const std::string_view unit : {"", "Ω", "F", "H", "V", "A", "Hz"}) {
    // In this format a lone F is the farad.
    if (const auto value = parse_value(word, word.ends_with('F') ? "F" : unit)) return value;
  }
  throw text::InputError("the " + key + " of " + in_quotes(text("Name")) + ", " + in_quotes(text(key)) +
                         ", is not a plain number");
}

double LiveSymbol::number(const std::string& key) const {
  if (const auto value = optional_number(key)) return *value;
  throw text::InputError(in_quotes(text("Name")) + " lacks its " + key);
}

std::vector<LiveSymbol> read_livespice_symbols(const std::string& xml, Sheet& sheet) {
  pugi::xml_document document;
  const pugi::xml_parse_result result =
      document.load_buffer(xml.data(), xml.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!result) {
    const auto line = 1 + std::ranges::count(std::string_view(xml).substr(0, result.offset), '\n');
    throw text::InputError({"", static_cast<int>(line)}, std::string("the XML is broken: ") + result.description());
  }
  std::vector<LiveSymbol> symbols;
  for (const pugi::xml_node& element : document.child("Schematic").children("Element")) {
    if (kind_of(element.attribute("Type").value()) == "Wire") {
      sheet.add_wire(point_of(element.attribute("A").value()), point_of(element.attribute("B").value()));
      continue;
    }
    if (symbols.size() == limits::parts) {
      throw text::InputError("too many parts; the limit is " + std::to_string(limits::parts));
    }
    const LiveSymbol& symbol = symbols.emplace_back(symbol_of(element));
    for (const Point pin : symbol.pins) sheet.add_pin(pin);
    if (symbol.kind == "Ground") sheet.add_name(symbol.pins[0], "0");
    if (symbol.kind == "NamedWire") sheet.add_name(symbol.pins[0], symbol.text("WireName"));
    if (symbol.kind == "Rail") {
      const double volts = symbol.number("Voltage");
      sheet.add_name(symbol.pins[0], (volts < 0 ? "minus" : "plus") + short_value(volts < 0 ? -volts : volts));
    }
  }
  sheet.join_nets();
  return symbols;
}

}  // namespace reedbar::circuit
