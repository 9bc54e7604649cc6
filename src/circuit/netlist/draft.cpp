#include "circuit/netlist/draft.hpp"

#include <algorithm>

#include "circuit/netlist/limits.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {

using text::equal_ignoring_case;
using text::in_quotes;

void enforce_limit(const Word& word, std::size_t count, std::size_t limit, std::string_view things) {
  if (count > limit) refuse(word, "too many " + std::string(things) + "; the limit is " + std::to_string(limit));
}

bool Draft::takes_warnings() const { return warnings.size() <= limits::warnings; }

void Draft::warn(const Word& word, const std::string& message) {
  if (warnings.size() < limits::warnings) {
    warnings.push_back(text::located({circuit.file, word.line, word.column}, "warning: " + message));
  } else if (takes_warnings()) {
    warnings.push_back(text::located({circuit.file}, "warning: further warnings are left out"));
  }
}

void Draft::warn_once(const Word& word, const std::string& message) {
  if (std::ranges::none_of(warnings, [&](auto& earlier) { return earlier.ends_with(message); })) warn(word, message);
}

Label Draft::label(const Word& name) {
  const auto [earlier, is_new] = part_lines_.emplace(name.text, name.line);
  if (!is_new) {
    refuse(name, in_quotes(name.text) + " already names the part on line " + std::to_string(earlier->second));
  }
  enforce_limit(name, part_lines_.size(), limits::parts, "parts");
  return {text::printable(name.text), name.line, name.column};
}

std::optional<Node> Draft::find_node(std::string_view name) const {
  if (equal_ignoring_case(name, "gnd")) return ground;
  const auto found = std::ranges::find(circuit.nodes, text::printable(name));
  return found == circuit.nodes.end() ? std::nullopt : std::optional(static_cast<Node>(found - circuit.nodes.begin()));
}

Node Draft::node(Statement& statement, std::string_view what) {
  const Word name = statement.word(what);
  if (const auto known = find_node(name.text)) return *known;
  enforce_limit(name, circuit.nodes.size(), limits::nodes, "nodes");
  for (const std::string& other : circuit.nodes) {
    if (equal_ignoring_case(other, name.text)) {
      warn(name, in_quotes(name.text) + " and " + in_quotes(other) + " are different nodes: their case matters");
    }
  }
  circuit.nodes.push_back(text::printable(name.text));
  first_mentions_.push_back(name);
  return static_cast<Node>(circuit.nodes.size()) - 1;
}

Node Draft::split_node(Node original) {
  const Word mention = first_mentions_[original];
  enforce_limit(mention, circuit.nodes.size(), limits::nodes, "nodes");
  std::string name = circuit.nodes[original] + "'";
  while (find_node(name)) name += "'";
  circuit.nodes.push_back(name);
  first_mentions_.push_back(mention);
  return static_cast<Node>(circuit.nodes.size()) - 1;
}

std::string Draft::node_suggestion(std::string_view name) const {
  std::vector<std::string_view> others{"GND"};
  for (const std::string& other : circuit.nodes) {
    const bool either_is_long = name.size() > 2 || other.size() > 2;  // Any two short names are alike.
    if (other != name && (either_is_long || equal_ignoring_case(name, other))) others.push_back(other);
  }
  return text::suggestion(name, others);
}

int Draft::knob(const Word& name, std::optional<double> position) {
  const std::string shown = text::printable(name.text);
  auto& knobs = circuit.knobs;
  const auto index = static_cast<std::size_t>(
      std::ranges::find_if(knobs, [&](const Knob& knob) { return equal_ignoring_case(knob.name, shown); }) -
      knobs.begin());
  if (index == knobs.size()) {
    enforce_limit(name, index + 1, limits::knobs, "knobs");
    knobs.push_back({.name = shown});
    knob_has_position_.push_back(false);
  }
  if (position && !knob_has_position_[index]) {
    knobs[index].position = *position;
    knob_has_position_[index] = true;
  }
  return static_cast<int>(index);
}

}  // namespace reedbar::circuit
