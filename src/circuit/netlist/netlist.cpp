#include "circuit/netlist/netlist.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "circuit/netlist/checks.hpp"
#include "circuit/netlist/parts.hpp"
#include "text/decode.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using text::equal_ignoring_case;
using text::in_quotes;

constexpr std::array<std::string_view, 6> directives{".input", ".output", ".model", ".title", ".oversample", ".end"};

// A deck that was tried in SPICE first still has these.
constexpr std::array<std::string_view, 12> spice_analyses{".ac",   ".backanno", ".dc",   ".four",  ".op",    ".option",
                                                          ".plot", ".options",  ".save", ".print", ".probe", ".tran"};

void read_port(Statement& statement, std::optional<Word>& port) {
  statement.expect(".input NODE or .output NODE");
  if (port) {
    refuse(statement.head(), in_quotes(statement.head().text) + " is already on line " + std::to_string(port->line));
  }
  port = statement.word("a node");
}

void read_directive(Statement& statement, Draft& draft) {
  const std::string name = text::lower_case(statement.head().text);
  if (name == ".input") {
    read_port(statement, draft.input);
  } else if (name == ".output") {
    read_port(statement, draft.output);
  } else if (name == ".title") {
    draft.circuit.title = text::printable(statement.word("the title").text);
  } else if (name == ".oversample") {
    constexpr std::array<std::string_view, 4> factors{"1", "2", "4", "8"};
    draft.circuit.oversampling = 1 << statement.choice(factors);
  } else if (std::ranges::count(spice_analyses, name) > 0) {
    draft.warn(statement.head(), in_quotes(name) + " is for SPICE, and is ignored");
    return;
  } else {
    const std::string advice = text::suggestion(name, directives);
    refuse(statement.head(),
           "unknown directive " + in_quotes(statement.head().text) +
               (advice.empty() ? "; there are .input, .output, .model, .title and .oversample" : advice));
  }
  statement.finish();
}

// A knob that only switches turn is shown as a switch.
void classify_knobs(Draft& draft) {
  Circuit& circuit = draft.circuit;
  for (int index = 0; index < std::ssize(circuit.knobs); ++index) {
    const bool switches = std::ranges::count(circuit.switches, index, &Switch::knob) > 0;
    const bool turns = std::ranges::count(circuit.pots, index, &Pot::knob) > 0 ||
                       std::ranges::count(circuit.delays, index, &Delay::time_knob) > 0 ||
                       std::ranges::count(circuit.lfos, index, &Lfo::rate_knob) > 0;
    Knob& knob = circuit.knobs[index];
    knob.is_switch = switches && !turns;
    if (!switches && !turns) draft.warn({}, "the knob " + in_quotes(knob.name) + " turns nothing");
  }
}

void read_statements(std::string_view source, Draft& draft) {
  // Models and LFOs may be named before the line that defines them.
  ModelLibrary models;
  std::vector<std::vector<Word>> rest;
  for (auto& words : split_statements(source)) {
    if (equal_ignoring_case(words[0].text, ".model")) {
      Statement statement(words);
      models.define(statement, draft);
      continue;
    }
    if (equal_ignoring_case(words[0].text, "LFO") && words.size() > 1) draft.lfo_names.push_back(words[1].text);
    rest.push_back(std::move(words));
  }
  for (const auto& words : rest) {
    Statement statement(words);
    if (words[0].text.starts_with('.')) {
      read_directive(statement, draft);
    } else {
      read_part(statement, models, draft);
    }
  }
}

}  // namespace

Netlist read_netlist(std::string_view bytes, const std::string& file) {
  if (bytes.size() > max_netlist_bytes) {
    throw text::InputError({file},
                           "the netlist is too long; the limit is " + std::to_string(max_netlist_bytes >> 10) + " KiB");
  }
  const std::string source = text::decode(bytes, file);
  Draft draft;
  draft.circuit.file = file;
  try {
    read_statements(source, draft);
    classify_knobs(draft);
    connect_input_and_output(draft);
    split_inserts(draft);
    check_source_loops(draft);
    check_grounding(draft);
    warn_of_slips(draft);
  } catch (const text::InputError& error) {
    throw text::InputError({file, error.place().line, error.place().column}, error.cause());
  }
  return {std::move(draft.circuit), std::move(draft.warnings)};
}

}  // namespace reedbar::circuit
