#include <algorithm>
#include <cmath>
#include <optional>

#include "circuit/import/ltspice_symbols.hpp"
#include "circuit/netlist/catalogue.hpp"
#include "circuit/netlist/line_map.hpp"
#include "circuit/spice/cards.hpp"
#include "circuit/spice/number.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

// The drawing becomes a SPICE deck, whose reader finds the input and the output. Each part that our own language can
// say as well is then written in it, and the rest stay as they are, in a .spice block.
namespace reedbar::circuit {
namespace {

/// LTspice reads these unasked. They count here if the user has copied them beside the schematic.
constexpr const char* standard_libraries =
    ".lib standard.bjt\n.lib standard.dio\n.lib standard.jft\n.lib standard.mos\n";

struct LtPart {
  std::string name;
  std::vector<std::string> nets;
  std::string value;

  std::string spice_line() const {
    std::string line = name;
    for (const std::string& net : nets) line += " " + net;
    return line + " " + value + "\n";
  }
};

bool is_one_of(std::string_view words, std::string_view word) {
  return std::ranges::count(text::split(words, ' '), word) > 0;
}

/// A formula with its numbers spelt our way, in which M is mega.
std::string own_formula(std::string_view formula) {
  std::string own;
  while (!formula.empty()) {
    if (const auto value = take_spice_number(formula)) {
      own += short_value(*value);
      continue;
    }
    const std::size_t length =
        std::clamp<std::size_t>(formula.find_first_of(" (){},?:|&=!<>+-*/%^"), 1, formula.size());
    own += formula.substr(0, length);
    formula.remove_prefix(length);
  }
  return own;
}

/// A subcircuit's name may stand in any of three attributes. The rest are its parameters.
std::string value_of_symbol(std::map<std::string, std::string>& attributes, bool is_subcircuit, bool names_model_file) {
  std::string value = is_subcircuit && !names_model_file ? attributes["spicemodel"] : "";
  const bool has_other_name = !value.empty() || (is_subcircuit && names_model_file && !attributes["value2"].empty());
  if (has_other_name && attributes["value"].find('=') == std::string::npos) attributes["value"].clear();
  for (const char* const key : {"value", "value2", "spiceline", "spiceline2"}) {
    if (!attributes[key].empty()) value += (value.empty() ? "" : " ") + attributes[key];
  }
  return value;
}

/// Whether our own language takes that value for a resistor, capacitor, coil or source.
bool is_everyday_value(char kind, double value) {
  if (kind == 'c') return value >= 1e-14 && value <= 0.01;
  if (kind == 'l') return value >= 1e-9 && value <= 1e3;
  return kind == 'r' ? value >= 0.1 && value <= 1e9 : std::abs(value) <= 1e3;
}

std::vector<LtPart> parts_of(LtDrawing& drawing, Sheet& sheet) {
  std::set<std::string> unused_nets, default_models;
  for (const LtSymbol& symbol : drawing.symbols) {
    for (const Point pin : symbol.unused_pins) unused_nets.insert(sheet.net(pin));
  }
  Listing names;
  std::vector<LtPart> parts;
  for (LtSymbol& symbol : drawing.symbols) {
    auto& attributes = symbol.attributes;
    const std::string prefix = attributes["prefix"].substr(0, 1), wanted = attributes["instname"];
    if (prefix.empty()) {
      throw text::InputError({"", symbol.line}, text::in_quotes(wanted) + " is a sheet of its own, which is not read");
    }
    // A K line or a formula may name the part, so it keeps its name if it can.
    const bool keeps_name = text::equal_ignoring_case(wanted.substr(0, 1), prefix) && wanted == plain_name(wanted);
    LtPart part{keeps_name ? wanted : names.part_name(prefix, wanted)};
    for (const Point pin : symbol.pins) part.nets.push_back(sheet.net(pin));
    const bool names_model_file =
        attributes["spicemodel"].find('.') != std::string::npos && !attributes["spicemodel"].starts_with("level");
    part.value = value_of_symbol(attributes, prefix == "X", names_model_file);
    for (const std::string& library : {attributes["modelfile"], names_model_file ? attributes["spicemodel"] : ""}) {
      if (!library.empty()) drawing.directives += ".lib \"" + library + "\"\n";
    }
    const std::string model = text::lower_case(part.value);
    if (is_one_of("d npn pnp njf pjf nmos pmos", model) && default_models.insert(model).second) {
      drawing.directives.append(".model ").append(model).append(" ").append(model).append("\n");
    }
    if (!std::ranges::all_of(part.nets, [&](auto& net) { return unused_nets.contains(net); })) parts.push_back(part);
  }
  return parts;
}

/// Without the analyses, and with what they include written in.
std::string kept_directives(const std::string& directives, const IncludeReader& read) {
  const std::string bundle = bundle_netlist(directives, "deck", read);
  std::string kept;
  for (const std::string_view line : text::split(bundle, '\n')) {
    const std::string head = first_word_of(line);
    if (!head.empty() && !line.starts_with(LineMap::mark) &&
        !is_one_of(".ac .backanno .dc .end .four .meas .measure .noise .op .save .tf .tran .wave", head)) {
      kept.append(text::trimmed(line)).push_back('\n');
    }
  }
  return kept;
}

/// The part's line in our own language, if that can say all of it.
std::optional<std::vector<std::string>> own_line(const LtPart& part, const std::string& directives) {
  const char kind = text::lower_case(part.name)[0];
  std::vector<std::string> words{part.name};
  words.insert(words.end(), part.nets.begin(), part.nets.end());
  const bool is_plainly_named = part.name.find_first_of("0123456789_") == 1;
  const auto value = parse_spice_number(part.value);
  const bool is_formula = part.value.starts_with('{') && part.value.find('}') == part.value.size() - 1;
  if (!is_plainly_named) return std::nullopt;
  if (is_one_of("r c l v", {&kind, 1}) && (is_formula || (value && is_everyday_value(kind, *value)))) {
    words.push_back(value ? short_value(*value) : own_formula(part.value));
    return words;
  }
  const bool is_built_in = text::equal_ignoring_case(nearest_in_catalogue(part.value), part.value) &&
                           text::lower_case(directives).find(text::lower_case(part.value)) == std::string::npos &&
                           catalogue().spice_models.contains(text::lower_case(part.value));
  if (!is_built_in || (kind == 'x' && part.nets.size() != 5)) return std::nullopt;
  if (kind == 'x') std::rotate(words.begin() + 1, words.end() - 1, words.end());
  if (part.name.starts_with("X_U")) words[0].erase(0, 2);
  words.push_back(part.value);
  return words;
}

/// Such a source makes a knob of its switch only as long as it is written in SPICE.
bool works_a_switch(const LtPart& source, const std::vector<LtPart>& parts) {
  return std::ranges::any_of(parts, [&](const LtPart& part) {
    return text::lower_case(part.name)[0] == 's' && part.nets.size() == 4 &&
           source.nets == std::vector{part.nets[2], part.nets[3]};
  });
}

Circuit circuit_of_deck(const std::string& deck, const PortNames& ports) try {
  const auto plain = [](const std::string& net) { return net.empty() ? net : plain_name(net); };
  return read_netlist(deck + ".backanno\n", "deck", {plain(ports.input), plain(ports.output)}).circuit;
} catch (const text::InputError& error) {
  // A drawing has no place for the comment, and its author has never seen the numbers that its nets are given here.
  const std::size_t advice = error.cause().find("; name it with the comment");
  if (advice == std::string::npos) throw;
  const std::string port = error.cause().ends_with("input") ? "in" : "out";
  throw text::InputError(error.cause().substr(0, advice) + "; label its net '" + port +
                         "' in the schematic, or name it with --" + port + "put");
}

}  // namespace

std::string import_ltspice(std::string_view drawing, const IncludeReader& read, const PortNames& ports) {
  Sheet sheet;
  LtDrawing parsed = read_ltspice_drawing(drawing, read, sheet);
  const std::vector<LtPart> parts = parts_of(parsed, sheet);
  std::string deck = "* The parts\n";
  for (const LtPart& part : parts) deck += part.spice_line();
  // The parts say which of a library's models are used. They are the first lines of the bundle.
  const std::string whole = kept_directives(deck + parsed.directives + standard_libraries, read);
  const auto lines = text::split(whole, '\n');
  const std::string directives(lines[std::min(parts.size() + 1, lines.size() - 1)].data(), whole.data() + whole.size());
  const Circuit circuit = circuit_of_deck(whole, ports);

  const VoltageSource& input = circuit.voltage_sources[circuit.input_source];
  Listing listing;
  std::string rest, input_net = circuit.nodes[input.plus];
  for (const LtPart& part : parts) {
    if (part.name == input.label.name && part.nets.size() == 2) {
      input_net = part.nets[part.nets[0] == "0" ? 1 : 0];
      listing.add({part.name, part.nets[0], part.nets[1], "DC " + short_value(input.volts) + " AC"});
    } else if (const auto words = works_a_switch(part, parts) ? std::nullopt : own_line(part, directives)) {
      listing.add(*words);
    } else {
      rest += part.spice_line();
    }
  }
  rest += directives;
  // .backanno asks for LTspice's meaning of a power, which only formulas need.
  if (!circuit.controlled_sources.empty()) rest += ".backanno\n";
  return ".input " + input_net + "\n.output " + circuit.nodes[circuit.output] + "\n" + listing.text() +
         (rest.empty() ? "" : "\n.spice\n" + rest + ".endspice\n");
}

}  // namespace reedbar::circuit
