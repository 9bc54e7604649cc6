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
    warnings.push_back(text::located(lines.place_of({circuit.file, word.line, word.column}), "warning: " + message));
  } else if (takes_warnings()) {
    warnings.push_back(text::located({circuit.file}, "warning: further warnings are left out"));
  }
}

void Draft::warn_once(const Word& word, const std::string& message) {
  if (std::ranges::none_of(warnings, [&](auto& earlier) { return earlier.ends_with(message); })) warn(word, message);
}

std::string_view Draft::keep(std::string text) { return kept_.emplace_back(std::move(text)); }

Word Draft::qualified(const Word& name, const Naming& within) {
  if (name.text.size() > limits::word_bytes) {
    refuse(name, in_quotes(name.text) + " is too long; the limit is " + std::to_string(limits::word_bytes) + " bytes");
  }
  return {within.prefix.empty() ? name.text : keep(within.prefix + std::string(name.text)), name.line, name.column};
}

Label Draft::label(const Word& name) {
  const std::string_view whole = qualified(name, *naming).text;
  const auto [earlier, is_new] =
      part_lines_.emplace(is_spice ? text::lower_case(whole) : std::string(whole), name.line);
  if (!is_new) {
    refuse(name, in_quotes(name.text) + " already names the part on line " +
                     std::to_string(lines.place_of({"", earlier->second}).line));
  }
  enforce_limit(name, part_lines_.size(), limits::parts, "parts");
  return {text::printable(whole), name.line, name.column};
}

std::optional<Node> Draft::find_node(std::string_view name, bool ignore_case) const {
  if (equal_ignoring_case(name, "gnd")) return ground;
  const std::string shown = text::printable(name);
  const auto found = std::ranges::find_if(circuit.nodes, [&](const std::string& other) {
    return ignore_case ? equal_ignoring_case(other, shown) : other == shown;
  });
  return found == circuit.nodes.end() ? std::nullopt : std::optional(static_cast<Node>(found - circuit.nodes.begin()));
}

Node Draft::add_node(std::string name, const Word& mention, bool inner) {
  enforce_limit(mention, circuit.nodes.size(), limits::nodes, "nodes");
  const auto node = static_cast<Node>(circuit.nodes.size());
  circuit.nodes.push_back(std::move(name));
  first_mentions_.push_back(mention);
  if (inner) circuit.inner_nodes.push_back(node);
  return node;
}

Node Draft::node(Statement& statement, std::string_view what) { return node(statement.word(what), *naming, false); }

Node Draft::node(const Word& name, const Naming& within, bool ignore_case) {
  if (name.text == "0") return ground;
  for (const auto& [pin, outside] : within.pins) {
    if (ignore_case ? equal_ignoring_case(pin.text, name.text) : pin.text == name.text) return outside;
  }
  const std::string key = text::lower_case(name.text);
  const bool is_global = within.prefix.empty() || key == "gnd" || key.starts_with("$g_") || global_nodes.contains(key);
  const std::string_view whole = qualified(name, is_global ? top_level_ : within).text;
  if (const auto known = find_node(whole, ignore_case)) return *known;
  for (const std::string& other : circuit.nodes) {
    if (equal_ignoring_case(other, whole)) {
      warn(name, in_quotes(whole) + " and " + in_quotes(other) + " are different nodes: their case matters");
    }
  }
  return add_node(text::printable(whole), name, !is_global);
}

Node Draft::inner_node(const Word& part) {
  std::string name = std::string(part.text) + " inside";
  while (find_node(name)) name += "'";
  return add_node(name, {"", part.line, part.column}, true);
}

bool Draft::is_inner(Node node) const { return std::ranges::count(circuit.inner_nodes, node) > 0; }

Node Draft::split_node(Node original) {
  std::string name = circuit.nodes[original] + "'";
  while (find_node(name)) name += "'";
  return add_node(name, Word(first_mentions_[original]), is_inner(original));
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
