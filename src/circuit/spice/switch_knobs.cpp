#include <algorithm>
#include <cmath>
#include <vector>

#include "circuit/spice/deck.hpp"
#include "circuit/spice/parts.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using ControlledSwitch = Expansion::ControlledSwitch;

/// A band narrower than this only rounds the edge of a sudden switch.
constexpr double least_smooth_band_volts = 3e-3;

/// A contact behind the lesser of the switch's two resistances, and the greater across both.
void add_contact(Draft& draft, const ControlledSwitch& part, int knob, bool inverted) {
  const double least = std::min(part.on_ohms, part.off_ohms), most = std::max(part.on_ohms, part.off_ohms);
  add_fixed_resistor(draft, {part.label, part.a, part.b, most});
  if (least == most) return;
  const Node inner = draft.inner_node(word_of(part.label));
  add_fixed_resistor(draft, {part.label, part.a, inner, least * most / (most - least)});
  draft.circuit.switches.push_back({part.label, inner, part.b, knob, inverted != (part.on_ohms > part.off_ohms)});
}

bool make_knob_of_switch(Expansion& expansion, const ControlledSwitch& part) {
  const auto source = std::ranges::find_if(expansion.stimuli, [&](const Stimulus& one) {
    return one.plus == part.plus && one.minus == part.minus && !one.moves && !one.is_marked;
  });
  if (source == expansion.stimuli.end()) return false;
  const double band_volts = part.on_volts - part.off_volts;
  const double way = (source->resting_volts - part.off_volts) / band_volts;
  const bool is_smooth = !part.has_hysteresis && std::abs(band_volts) > least_smooth_band_volts;
  if (is_smooth && way > 0 && way < 1) return false;  // It is a resistor that a voltage sets.
  const bool on = is_smooth ? way >= 1 : way > (part.has_hysteresis ? 1 : 0.5);

  Draft& draft = expansion.draft;
  // Switches on one source turn together.
  const int knob = draft.knob({draft.circuit.nodes[part.plus], part.label.line, part.label.column}, on ? 1 : 0);
  add_contact(draft, part, knob, on != (draft.circuit.knobs[knob].position >= 0.5));
  std::erase_if(draft.circuit.controlled_sources, [&](auto& one) { return one.label.name == part.label.name; });
  if (part.plus != ground && !draft.is_inner(part.plus)) draft.circuit.inner_nodes.push_back(part.plus);
  return true;
}

}  // namespace

void make_knobs_of_switches(Expansion& expansion) {
  for (const ControlledSwitch& part : expansion.switches) {
    if (!make_knob_of_switch(expansion, part) && part.has_hysteresis) {
      expansion.draft.warn(
          word_of(part.label),
          text::in_quotes(part.label.name) + " is played without its hysteresis, so it cannot latch or oscillate");
    }
  }
}

}  // namespace reedbar::circuit
