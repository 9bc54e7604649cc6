#include <algorithm>

#include "circuit/netlist/checks.hpp"
#include "circuit/netlist/wiring.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using text::in_quotes;

// The source marked AC, else the one on the input node, else the one named V_IN; or -1.
int find_input_source(const Draft& draft, std::optional<Node> input) {
  const auto& sources = draft.circuit.voltage_sources;
  if (draft.audio_sources.size() > 1) {
    refuse(word_of(sources[draft.audio_sources[1]].label), "only one source can carry the audio, and " +
                                                               in_quotes(sources[draft.audio_sources[0]].label.name) +
                                                               " is already marked AC");
  }
  if (!draft.audio_sources.empty()) return draft.audio_sources[0];
  const auto is_named = [](const VoltageSource& one) { return text::equal_ignoring_case(one.label.name, "V_IN"); };
  auto found = std::ranges::find_if(sources, [&](auto& one) { return one.plus == input && one.minus == ground; });
  if (found == sources.end()) found = std::ranges::find_if(sources, is_named);
  return found == sources.end() ? -1 : static_cast<int>(found - sources.begin());
}

// The parts that lead on to the output move behind the effect. Those that feed the node, or only load it, stay.
void split_insert(Draft& draft, const Label& label, Node& out) {
  Circuit& circuit = draft.circuit;
  const Node before = out;
  const Node input = circuit.voltage_sources[circuit.input_source].plus;
  if (before == ground) refuse(word_of(label), in_quotes(label.name) + " has both ends on ground");
  const std::vector<int> from_input = signal_distances(circuit, input, {before});
  const std::vector<int> to_output = signal_distances(circuit, circuit.output, {before, input});
  const Node after = draft.split_node(before);

  for (const WiredPart& part : wiring_of(circuit)) {
    const auto any_pin = [&](auto&& test) { return std::ranges::any_of(part.pins, test); };
    const bool is_insert = part.pins[0].role == Pin::Role::listens && *part.pins[0].node == *part.pins[1].node;
    const bool feeds = any_pin([&](const Pin& pin) { return *pin.node == before && pin.role == Pin::Role::drives; });
    const bool leads_on = any_pin([&](const Pin& pin) { return to_output[*pin.node] < from_input[*pin.node]; });
    if (part.label == &label || !(is_insert || (leads_on && !feeds))) continue;
    for (const Pin& pin : part.pins) {
      if (*pin.node == before) *pin.node = after;
    }
  }
  if (circuit.output == before) circuit.output = after;
  out = after;
}

}  // namespace

Node port_node(const Word& name, const std::string& port, const Draft& draft) {
  const auto node = draft.find_node(name.text);
  if (!node) {
    refuse(name,
           "no part connects to the " + port + " node " + in_quotes(name.text) + draft.node_suggestion(name.text));
  }
  if (*node == ground) refuse(name, "the " + port + " cannot be ground");
  return *node;
}

void connect_input_and_output(Draft& draft) {
  Circuit& circuit = draft.circuit;
  if (circuit.nodes.size() == 1) refuse({}, "the netlist has no parts");
  if (!draft.output) refuse({}, "there is no .output line; name the node to listen to, as in '.output out'");
  circuit.output = port_node(*draft.output, "output", draft);

  const std::optional<Word> name = draft.input;
  const auto input = name ? std::optional(port_node(*name, "input", draft)) : std::nullopt;
  circuit.input_source = find_input_source(draft, input);
  if (circuit.input_source < 0) {
    if (!name || !input) refuse({}, "there is no .input line; name the node that the audio enters, as in '.input in'");
    circuit.input_source = static_cast<int>(circuit.voltage_sources.size());
    circuit.voltage_sources.push_back({{".input", name->line, name->column}, *input, ground, 0});
  }
  const VoltageSource& source = circuit.voltage_sources[circuit.input_source];
  if (name && source.plus != input && source.minus != input) {
    draft.warn(*name, "the audio enters at " + in_quotes(source.label.name) + ", which is not on this node");
  }
}

void split_inserts(Draft& draft) {
  struct Insert {
    const Label* label;
    Node* out;
  };
  std::vector<Insert> inserts;
  for (const WiredPart& part : wiring_of(draft.circuit)) {
    const bool is_effect = part.pins[0].role == Pin::Role::listens;
    if (is_effect && *part.pins[0].node == *part.pins[1].node) inserts.push_back({part.label, part.pins[1].node});
  }
  // Several on one node are chained in the file's order.
  std::ranges::sort(inserts, {}, [](const Insert& insert) { return insert.label->line; });
  for (const Insert& insert : inserts) split_insert(draft, *insert.label, *insert.out);
}

}  // namespace reedbar::circuit
