#include "circuit/netlist/netlist.hpp"

#include <algorithm>
#include <utility>

#include "circuit/netlist/catalogue.hpp"
#include "circuit/netlist/checks.hpp"
#include "circuit/netlist/dialect.hpp"
#include "circuit/netlist/limits.hpp"
#include "circuit/netlist/parts.hpp"
#include "circuit/netlist/reader.hpp"
#include "circuit/spice/cards.hpp"
#include "circuit/spice/deck.hpp"
#include "circuit/spice/number.hpp"
#include "text/decode.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using text::in_quotes;

/// A netlist's lines sorted by dialect. Each text has empty lines where the other has words.
struct Texts {
  std::string own, spice;
};

Texts sort_lines(std::string_view source) {
  Texts texts;
  bool is_spice = false;
  for (const std::string_view line : text::split(source, '\n')) {
    const std::string head = first_word_of(line);
    if (head == ".end" && !is_spice) break;
    if (head == ".spice" || head == ".endspice") {
      is_spice = head == ".spice";
    } else {
      (is_spice ? texts.spice : texts.own) += line;
    }
    texts.own += '\n';
    texts.spice += '\n';
  }
  return texts;
}

void set_title(std::string_view line, Draft& draft) {
  line = text::trimmed(line.substr(std::min(line.find_first_not_of("* \t"), line.size())));
  const bool is_the_tools = line.starts_with("@line") || line == "KiCad schematic" || line.starts_with("Qucs ") ||
                            line.find(":\\") != std::string_view::npos;
  if (is_the_tools || line.size() > limits::word_bytes) return;
  draft.circuit.title = text::printable(line);
}

/// A deck's first line is its title, unless it is a directive.
Texts take_title(std::string source, Draft& draft) {
  const std::string_view first = std::string_view(source).substr(0, source.find('\n'));
  const bool is_title = !first_word_of(first).starts_with('.') && !is_reedbar_comment(first);
  if (is_title) set_title(first, draft);
  for (const std::string_view line : text::split(source, '\n')) {
    if (first_word_of(line) == ".title") {
      set_title(text::trimmed(line).substr(std::string_view(".title").size()), draft);
    }
  }
  if (!is_title) return {"", std::move(source)};
  const auto words = text::split(text::trimmed(first), ' ');
  if (words.size() == 4 && words[0].find_first_of("RrCcLlVv") == 0 && parse_spice_number(words[3])) {
    draft.warn({"", 1, 1}, "a SPICE deck's first line is its title, so " + in_quotes(words[0]) + " is not a part");
  }
  return {"", source.substr(first.size())};
}

Definition parse_texts(Texts& texts) {
  std::vector<Card> cards = split_spice_cards(texts.spice);
  const auto spice_count = std::ssize(cards);
  for (auto& words : split_statements(texts.own)) cards.push_back({std::move(words)});
  std::ranges::inplace_merge(cards, cards.begin() + spice_count, {}, [](const Card& card) { return card.head().line; });
  return definition_of(std::move(cards));
}

/// Nothing in a deck says which simulator it is for, but these words are not ngspice's.
PowerRules power_rules_of(std::string_view deck) {
  const std::string words = text::lower_case(deck);
  const bool is_ltspice = words.find(".backanno") != words.npos;
  const bool is_ngspice = !is_ltspice && words.find("pwrs") == words.npos;
  return {.odd_powers_keep_sign = !is_ngspice, .pwr_keeps_sign = is_ngspice, .roots_are_zero = is_ltspice};
}

// A knob that only switches turn is shown as a switch.
void classify_knobs(Draft& draft) {
  Circuit& circuit = draft.circuit;
  for (int index = 0; index < std::ssize(circuit.knobs); ++index) {
    const bool switches = std::ranges::count(circuit.switches, index, &Switch::knob) > 0;
    const bool turns = std::ranges::count(circuit.pots, index, &Pot::knob) > 0 ||
                       std::ranges::count(circuit.rheostats, index, &Rheostat::knob) > 0 ||
                       std::ranges::count(circuit.delays, index, &Delay::time_knob) > 0 ||
                       std::ranges::count(circuit.delays, index, &Delay::depth_knob) > 0 ||
                       std::ranges::count(circuit.lfos, index, &Lfo::rate_knob) > 0;
    Knob& knob = circuit.knobs[index];
    knob.is_switch = switches && !turns;
    if (!switches && !turns) draft.warn({}, "the knob " + in_quotes(knob.name) + " turns nothing");
  }
}

void settle_parts(Scope& scope, const PortNames& ports) {
  Expansion& expansion = scope.expansion();
  Draft& draft = expansion.draft;
  make_knobs_of_dials(scope);
  make_knobs_of_melange_lines(scope);
  make_knobs_of_switches(expansion);
  enforce_limits({}, draft.circuit);
  expansion.resolve_names();
  if (const auto& formula = expansion.arithmetic.odd_power) {
    draft.warn(*formula, "as in ngspice, an odd power drops the sign; write pwr(x, 3) or x*x*x to keep it");
  }
  if (!ports.input.empty()) draft.input = Word{ports.input};
  if (!ports.output.empty()) draft.output = Word{ports.output};
  if (draft.is_spice) {
    find_input_and_output(expansion);
    drop_unheard_parts(draft);
  } else {
    connect_input_and_output(draft);
  }
  switch_supplies_on(draft.circuit);
  classify_knobs(draft);
  inline_helper_formulas(draft);
  split_inserts(draft);
  check_source_loops(draft);
  check_grounding(draft);
  warn_of_slips(draft);
}

void read_text(const std::string& source, const PortNames& ports, Draft& draft) {
  Texts texts = draft.is_spice ? take_title(source, draft) : sort_lines(source);
  Expansion expansion(draft);
  const Definition whole = parse_texts(texts);
  expansion.arithmetic.spice_rules = power_rules_of(texts.spice);  // Its comments are blank by now.
  for (const Word& name : whole.repeated_names) {
    draft.warn_once(name, in_quotes(name.text) + " is defined more than once; as in ngspice, the first counts");
  }
  Scope built_in(expansion, catalogue(), nullptr, nullptr, {});
  Scope top(expansion, whole, nullptr, &built_in, {});
  top.define_parameters();
  read_settings(whole, top);
  top.define_models();
  read_cards(whole, top);

  const Definition* const inner = draft.is_spice ? main_subcircuit(whole, draft) : nullptr;
  if (inner == nullptr) {
    settle_parts(top, ports);
    return;
  }
  Scope main(expansion, *inner, &top, &top, {});
  main.define_parameters();
  read_cards(*inner, main);
  settle_parts(main, ports);
}

}  // namespace

Netlist read_netlist(std::string_view bytes, const std::string& file, const PortNames& ports) {
  if (bytes.size() > max_netlist_bytes) {
    throw text::InputError({file},
                           "the netlist is too long; the limit is " + std::to_string(max_netlist_bytes >> 10) + " KiB");
  }
  const std::string source = text::decode(bytes, file);
  if (const Schematic kind = schematic_kind(source, file); kind != Schematic::none) {
    throw text::InputError({file},
                           std::string(kind == Schematic::ltspice ? "this is an LTspice" : "this is a LiveSPICE") +
                               " schematic; 'reedbar circuit import' makes a netlist of it");
  }
  Draft draft;
  draft.circuit.file = file;
  draft.lines = LineMap(source);
  draft.circuit.is_spice_deck = draft.is_spice = !is_own_language(source, file);
  try {
    read_text(source, ports, draft);
  } catch (const text::InputError& error) {
    throw text::InputError(draft.lines.place_of({file, error.place().line, error.place().column}), error.cause());
  }
  return {std::move(draft.circuit), std::move(draft.warnings)};
}

}  // namespace reedbar::circuit
