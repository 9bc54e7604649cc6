#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "circuit/formula/formula.hpp"
#include "circuit/netlist/checks.hpp"
#include "circuit/netlist/limits.hpp"
#include "circuit/netlist/wiring.hpp"

namespace reedbar::circuit {
namespace {

/// `user` with the helper's law in place of the helper's voltage, or nothing if that is too long.
std::optional<ControlledSource> with_helper_inside(const ControlledSource& user, const ControlledSource& helper) {
  if (user.law.size() * helper.law.size() > 10 * limits::formula_terms) return std::nullopt;
  ControlledSource merged = user;
  merged.probes.clear();
  const auto variable_for = [&](const Probe& probe) {
    const auto place = std::ranges::find(merged.probes, probe) - merged.probes.begin();
    if (place == std::ssize(merged.probes)) merged.probes.push_back(probe);
    return Expression::variable(static_cast<int>(place));
  };
  const Expression inside = helper.law.substituted([&](int index) { return variable_for(helper.probes[index]); });
  merged.law = user.law.substituted([&](int index) {
    return user.probes[index] == Probe{helper.plus, ground} ? inside : variable_for(user.probes[index]);
  });
  const bool fits = merged.law.size() <= limits::formula_terms &&
                    static_cast<std::size_t>(merged.law.depth()) <= limits::formula_depth &&
                    Formula::compile(merged.law, static_cast<int>(merged.probes.size()));
  return fits ? std::optional(std::move(merged)) : std::nullopt;
}

bool try_to_inline(Draft& draft, ControlledSource& helper) {
  Circuit& circuit = draft.circuit;
  const Node node = helper.plus;
  if (!helper.sets_voltage || helper.minus != ground || !draft.is_inner(node) || node == circuit.output ||
      helper.law.is_affine()) {
    return false;
  }
  // Every other pin on the node must be a load to ground, or a probe of a formula that is not linear anyway.
  std::ptrdiff_t other_pins = -1;
  for (const WiredPart& part : wiring_of(circuit)) {
    other_pins += std::ranges::count_if(part.pins, [&](const Pin& pin) { return *pin.node == node; });
  }
  other_pins -= std::ranges::count_if(circuit.resistors, [&](const Resistor& part) {
    return std::minmax(part.a, part.b) == std::minmax(ground, node);
  });
  std::vector<std::pair<ControlledSource*, ControlledSource>> changes;
  for (ControlledSource& user : circuit.controlled_sources) {
    if (&user == &helper || std::ranges::count(user.probes, Probe{node, ground}) == 0) continue;
    auto merged = user.law.is_affine() ? std::nullopt : with_helper_inside(user, helper);
    if (!merged) return false;
    changes.emplace_back(&user, std::move(*merged));
  }
  if (other_pins != std::ssize(changes)) return false;
  for (auto& [user, merged] : changes) *user = std::move(merged);
  return true;
}

}  // namespace

// That saves ports, and Newton's method then sees the whole law between the real electrodes.
void inline_helper_formulas(Draft& draft) {
  auto& sources = draft.circuit.controlled_sources;
  for (auto helper = sources.begin(); helper != sources.end();) {
    helper = try_to_inline(draft, *helper) ? sources.erase(helper) : helper + 1;
  }
}

}  // namespace reedbar::circuit
