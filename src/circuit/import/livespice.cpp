#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <numbers>

#include "circuit/import/livespice_symbols.hpp"
#include "circuit/netlist/catalogue.hpp"
#include "text/input_error.hpp"
#include "text/numbers.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using Keys = std::initializer_list<std::pair<const char*, const char*>>;  // LiveSPICE's name, and ours.

/// LiveSPICE's logarithmic pot has this share of its track at half a turn.
constexpr double log_share = 1 / (std::numbers::e + 1);

/// Its transformers are ideal. This much inductance in the larger winding is as good as that in the audio band.
constexpr double winding_henries = 1000;

class LiveWriter {
 public:
  explicit LiveWriter(Sheet& sheet) : sheet_(sheet) {}

  void add_port(const LiveSymbol& symbol) {
    if (symbol.kind != "Input" && symbol.kind != "Speaker") return;
    const bool is_input = symbol.kind == "Input";
    std::string& port = is_input ? input_ : output_;
    if (!port.empty()) throw text::InputError("there is more than one " + symbol.kind + "; keep only one");
    const double full_scale_volts = symbol.optional_number("V0dBFS").value_or(1);
    if (full_scale_volts == 0) throw text::InputError("the " + symbol.kind + " has a full scale of 0 V");
    const std::string minus = sheet_.net(symbol.pins[1]);
    const bool is_direct = minus == "0" && full_scale_volts == 1;
    const std::string plus =
        sheet_.net(symbol.pins[0], is_direct ? (is_input ? "in" : "out") : (is_input ? "jack" : "speaker"));
    port = is_direct ? plus : sheet_.spare_net(is_input ? "in" : "out");
    if (!is_direct && is_input) {
      listing_.add({listing_.part_name("E", "IN"), plus, minus, port, "0", short_value(full_scale_volts)});
    }
    if (!is_direct && !is_input) {
      listing_.add({listing_.part_name("E", "OUT"), port, "0", plus, minus, short_value(1 / full_scale_volts)});
    }
    if (const auto ohms = symbol.optional_number("Impedance")) add("R", symbol, {short_value(*ohms)});
  }

  void add_part(const LiveSymbol& symbol) {
    const std::string& kind = symbol.kind;
    const auto value = [&](const char* key) { return short_value(symbol.number(key)); };
    if (kind == "Resistor") add("R", symbol, {short_value(std::max(symbol.number("Resistance"), 1e-3))});
    if (kind == "Conductor") add("R", symbol, {"0.1"});
    const auto is_wired = [&](Point pin) { return sheet_.pins_on_net(pin) > 1; };
    if (kind == "Capacitor" && std::ranges::all_of(symbol.pins, is_wired)) add("C", symbol, {value("Capacitance")});
    if (kind == "Inductor") add("L", symbol, {value("Inductance")});
    if (kind == "VoltageSource") add("V", symbol, {value("Voltage")});
    if (kind == "CurrentSource") add("I", symbol, {value("Current")});
    if (kind == "Rail" && rails_.insert(sheet_.net(symbol.pins[0])).second) add("V", symbol, {"0", value("Voltage")});
    if (kind == "Buffer") {
      listing_.add({name("E", symbol), sheet_.net(symbol.pins[1]), "0", sheet_.net(symbol.pins[0]), "0", "1"});
    }
    if (kind == "Switch") {
      add("SW", symbol, {text::lower_case(symbol.text("Closed")) == "true" ? "CLOSED" : "OPEN", knob(symbol)});
    }
    if (kind == "Potentiometer" || kind == "VariableResistor") add_pot(symbol);
    if (kind.starts_with("SP")) add_selector(symbol);
    if (kind.ends_with("Transformer")) add_transformer(symbol);
    add_device(symbol);
  }

  std::string text() const {
    if (input_.empty() || output_.empty()) throw text::InputError("the schematic needs an Input and a Speaker");
    return ".input " + input_ + "\n.output " + output_ + "\n" + (directives_.empty() ? "" : "\n") + directives_ +
           listing_.text();
  }

 private:
  std::string name(std::string_view prefix, const LiveSymbol& symbol) {
    return listing_.part_name(prefix, symbol.text("Name"));
  }

  static std::string knob_name(const LiveSymbol& symbol) {
    return symbol.text(symbol.text("Group").empty() ? "Name" : "Group");
  }
  static std::string knob(const LiveSymbol& symbol) { return "name=" + quoted_name(knob_name(symbol)); }

  void add(std::string_view prefix, const LiveSymbol& symbol, const std::vector<std::string>& rest) {
    std::vector<std::string> words{name(prefix, symbol)};
    for (const Point pin : symbol.pins) words.push_back(sheet_.net(pin));
    words.insert(words.end(), rest.begin(), rest.end());
    listing_.add(words);
  }

  /// Parts with the same parameters share one model.
  std::string model(const LiveSymbol& symbol, std::string definition, Keys keys) {
    for (const auto& [theirs, ours] : keys) {
      if (const auto value = symbol.optional_number(theirs)) {
        definition.append(" ").append(ours).append("=").append(short_value(*value));
      }
    }
    std::string& known = models_[definition];
    if (!known.empty()) return known;
    known = model_names_.part_name("m", symbol.text("PartNumber").empty() ? symbol.kind : symbol.text("PartNumber"));
    directives_ += ".model " + known + " " + definition + "\n";
    return known;
  }

  void add_device(LiveSymbol symbol) {
    const std::string &kind = symbol.kind, type = symbol.text("Type");
    // LiveSPICE's zeners do not break down, and its usual triode has another law.
    const std::string built_in(nearest_in_catalogue(symbol.text("PartNumber")));
    if (kind == "Diode") {
      add("D", symbol,
          {type == "Zener" && !built_in.empty() ? built_in : model(symbol, "D", {{"IS", "is"}, {"n", "n"}})});
    }
    if (kind == "BipolarJunctionTransistor") {
      add("Q", symbol, {model(symbol, type == "PNP" ? "PNP" : "NPN", {{"IS", "is"}, {"BF", "bf"}, {"BR", "br"}})});
    }
    if (kind == "JunctionFieldEffectTransistor") {
      add("J", symbol,
          {model(symbol, type == "P" ? "PJF" : "NJF",
                 {{"Vt0", "vto"}, {"Beta", "beta"}, {"Lambda", "lambda"}, {"IS", "is"}})});
    }
    const Keys koren{{"Mu", "mu"},   {"Ex", "ex"}, {"Kg", "kg1"}, {"Kg1", "kg1"},
                     {"Kg2", "kg2"}, {"Kp", "kp"}, {"Kvb", "kvb"}};
    if (kind == "Triode") {
      add("T", symbol,
          {symbol.text("Model") != "Koren" && !built_in.empty() ? built_in : model(symbol, "TRIODE", koren)});
    }
    if (kind == "Pentode") add("P", symbol, {model(symbol, "PENTODE", koren)});
    if (kind == "IdealOpAmp") add("OP", symbol, {model(symbol, "OP gain=10meg rail=1k", {})});
    if (kind != "OpAmp") return;
    const bool supplied = sheet_.pins_on_net(symbol.pins[3]) > 1 && sheet_.pins_on_net(symbol.pins[4]) > 1;
    if (!supplied) symbol.pins.resize(3);
    add("OP", symbol,
        {model(symbol, supplied ? "OP" : "OP rail=1k",
               {{"Aol", "gain"}, {"Rin", "rin"}, {"Rout", "rout"}, {"GBP", "gbw"}})});
  }

  void add_pot(LiveSymbol symbol) {
    const std::string sweep = symbol.text("Sweep");
    double share = sweep.ends_with("AntiLogarithmic") ? 1 - log_share
                   : sweep.ends_with("Logarithmic")   ? log_share
                                                      : 0.5;
    if (symbol.pins.size() == 2) symbol.pins.push_back(symbol.pins[1]);
    if (sweep.starts_with("Reverse")) {
      std::swap(symbol.pins[0], symbol.pins[2]);
      share = 1 - share;
    }
    add("POT", symbol,
        {short_value(symbol.number("Resistance")),
         text::shortest(static_cast<float>(symbol.optional_number("Wipe").value_or(0.5))),
         knob(symbol) + (share == 0.5 ? "" : " taper=" + text::fixed(share, 3))});
  }

  void add_selector(const LiveSymbol& symbol) {
    const double position = symbol.optional_number("Position").value_or(0);
    const std::size_t throws = symbol.pins.size() - 1;
    const std::string dial = "Switch_" + plain_name(knob_name(symbol)), common = sheet_.net(symbol.pins[0]);
    if (throws > 2 && dials_.insert(dial).second) {
      directives_ += ".param " + dial + "=" + short_value(position) + "\n.knob " + dial + " 0 " +
                     std::to_string(throws - 1) + "\n";
    }
    for (std::size_t i = throws; i-- > 0;) {
      if (sheet_.pins_on_net(symbol.pins[i + 1]) < 2) continue;
      const std::string end = sheet_.net(symbol.pins[i + 1]);
      if (throws == 2) {
        listing_.add(
            {name("SW", symbol), common, end, position == static_cast<double>(i) ? "CLOSED" : "OPEN", knob(symbol)});
      } else {
        listing_.add({name("R", symbol), common, end, "{round(" + dial + ") == " + std::to_string(i) + " ? 0.1 : 1G}"});
      }
    }
  }

  void add_transformer(const LiveSymbol& symbol) {
    const std::string turns = symbol.text("Turns");
    const auto sides = text::split(turns, ':');
    const auto side = [&](std::size_t i) {
      return i < sides.size() ? text::parse_number(text::trimmed(sides[i])).value_or(0) : 1;
    };
    if (!(side(0) > 0 && side(1) > 0)) throw text::InputError(text::in_quotes(turns) + " is no ratio of turns");
    const std::size_t secondaries = symbol.pins.size() - 3;
    std::vector<std::string> coupling{name("K", symbol)};
    const auto wind = [&](std::size_t pin, double own_turns) {
      coupling.push_back(name("L", symbol));
      listing_.add({coupling.back(), sheet_.net(symbol.pins[pin]), sheet_.net(symbol.pins[pin + 1]),
                    short_value(winding_henries * std::pow(own_turns / std::max(side(0), side(1)), 2))});
    };
    wind(0, side(0));
    for (std::size_t i = 0; i < secondaries; ++i) wind(2 + i, side(1) / static_cast<double>(secondaries));
    coupling.emplace_back("1");
    listing_.add(coupling);
  }

  Sheet& sheet_;
  Listing listing_, model_names_;
  std::string input_, output_, directives_;
  std::map<std::string, std::string> models_;
  std::set<std::string> rails_, dials_;
};

}  // namespace

std::string import_livespice(const std::string& xml) {
  Sheet sheet;
  const std::vector<LiveSymbol> symbols = read_livespice_symbols(xml, sheet);
  LiveWriter writer(sheet);
  for (const LiveSymbol& symbol : symbols) writer.add_port(symbol);
  for (const LiveSymbol& symbol : symbols) writer.add_part(symbol);
  return writer.text();
}

}  // namespace reedbar::circuit
