#include <algorithm>
#include <array>

#include "circuit/netlist/fields.hpp"
#include "circuit/netlist/include_line.hpp"
#include "circuit/netlist/reader.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using text::in_quotes;

constexpr std::array<std::string_view, 12> directives{".input",      ".output", ".model",  ".title",
                                                      ".oversample", ".end",    ".models", ".param",
                                                      ".func",       ".subckt", ".ends",   ".include"};

// These say what a simulator is to do with the circuit, and nothing of the circuit itself.
constexpr std::string_view spice_analyses =
    ".ac .backanno .csparam .dc .disto .endl .four .fourier .meas .measure .net .nodeset .noise .op .opt .option "
    ".options .plot .print .probe .pss .pz .save .sens .sp .tf .tran .wave .width";

constexpr std::string_view options_that_change_parts = "cshunt defl defw gshunt rseries rshunt scale";

bool is_among(std::string_view names, std::string_view name) {
  return std::ranges::count(text::split(names, ' '), name) > 0;
}

void read_port(Statement& statement, std::optional<Word>& port, const Draft& draft) {
  statement.expect(".input NODE or .output NODE");
  if (port) {
    refuse(statement.head(), in_quotes(statement.head().text) + " is already on line " +
                                 std::to_string(draft.lines.place_of({"", port->line}).line));
  }
  port = statement.word("a node");
}

void read_own_directive(Statement statement, const std::string& name, Draft& draft) {
  if (name == ".input") {
    read_port(statement, draft.input, draft);
  } else if (name == ".output") {
    read_port(statement, draft.output, draft);
  } else if (name == ".title") {
    draft.circuit.title = text::printable(statement.word("the title").text);
  } else if (name == ".oversample") {
    constexpr std::array<std::string_view, 4> factors{"1", "2", "4", "8"};
    draft.circuit.oversampling = 1 << statement.choice(factors);
  } else if (name == ".models") {
    constexpr std::array<std::string_view, 2> laws{"simple", "full"};
    statement.choice(laws);
  } else if (is_among(spice_analyses, name)) {
    draft.warn(statement.head(), in_quotes(name) + " is for SPICE, and is ignored");
    return;
  } else {
    const std::string advice = text::suggestion(name, directives);
    refuse(statement.head(),
           "unknown directive " + in_quotes(statement.head().text) +
               (advice.empty()
                    ? "; there are .input, .output, .model, .models, .param, .knob, .func, .subckt, .include, .title "
                      "and .oversample"
                    : advice));
  }
  statement.finish();
}

void read_spice_directive(const Card& card, const std::string& name, Scope& scope) {
  Expansion& expansion = scope.expansion();
  if (is_among(".print .plot .probe .save .four", name)) {
    for (std::size_t i = 1; i + 1 < card.words.size(); ++i) {
      if (is_among("v vdb vm", text::lower_case(card.words[i].text))) {
        expansion.printed_nodes.push_back(card.words[i + 1]);
      }
    }
  } else if (is_among(".step .pot .wiper .gang .switch", name) && scope.naming().prefix.empty()) {
    expansion.knob_cards.push_back(&card);
  } else if (is_among(".if .elseif .else .endif .alter", name)) {
    refuse(card.head(), in_quotes(name) + " is not read; keep only the lines that are to be played");
  } else if (name == ".ic") {
    scope.draft().warn_once(card.head(), "'.ic' is ignored: the circuit starts at its operating point");
  } else if (!is_among(spice_analyses, name) && name != ".temp") {
    scope.draft().warn_once(card.head(), "the directive " + in_quotes(name) + " is unknown, and is ignored");
  }
}

}  // namespace

void read_directive(const Card& card, Scope& scope) {
  const std::string name = text::lower_case(card.head().text);
  if (name == ".global") return;
  if (is_include(name)) {
    // The words of a card are not those of a path, which may hold spaces and brackets.
    const std::string_view first = card.head().text, last = card.words.back().text;
    const std::string path = read_include_line({first.data(), last.data() + last.size()}).path;
    if (!is_simulator_library(path)) refuse(card.head(), missing_include(path));
  } else if (name == ".knob" && !card.is_spice) {
    scope.expansion().knob_cards.push_back(&card);
  } else if (name == ".reedbar" && card.words.size() > 1) {
    const std::string key = "." + text::lower_case(card.words[1].text);
    if (key == ".knob") {
      scope.expansion().knob_cards.push_back(&card);
    } else {
      read_own_directive(Statement(std::span(card.words).subspan(1)), key, scope.draft());
    }
  } else if (card.is_spice && name != ".input" && name != ".oversample") {
    read_spice_directive(card, name, scope);
  } else {
    read_own_directive(Statement(card.words), name, scope.draft());
  }
}

void read_settings(const Definition& definition, Scope& scope) {
  Draft& draft = scope.draft();
  Expansion& expansion = scope.expansion();
  for (const Card& card : definition.cards) {
    const std::span<const Word> rest = std::span(card.words).subspan(1);
    const auto celsius = [&](const Word& word) { return checked_value(scope.number(word, true), temperature, word); };
    if (rest.empty()) continue;
    if (card.is("LFO") && !card.is_spice) draft.lfo_names.push_back(rest[0].text);
    if (card.is(".models")) draft.full_models = text::equal_ignoring_case(rest[0].text, "full");
    if (card.is(".global")) {
      for (const Word& node : rest) draft.global_nodes.insert(text::lower_case(node.text));
    }
    if (!card.is_spice) continue;
    if (card.is(".temp")) expansion.celsius = celsius(rest[rest[0].text == "=" && rest.size() > 1 ? 1 : 0]);
    if (card.is(".options") || card.is(".option") || card.is(".opt")) {
      Fields options(card, scope);
      if (const auto word = options.setting("temp")) expansion.celsius = celsius(*word);
      if (const auto word = options.setting("tnom")) expansion.nominal_celsius = celsius(*word);
      for (const auto& [key, setting] : options.settings()) {
        if (!is_among(options_that_change_parts, key)) continue;
        draft.warn_once(setting.key, "the option " + in_quotes(key) + " is ignored; write its effect into the parts");
      }
    }
  }
}

}  // namespace reedbar::circuit
