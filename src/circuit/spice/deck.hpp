#pragma once

#include <string_view>

#include "circuit/netlist/scope.hpp"

// What a SPICE deck leaves unsaid: which part of it is the circuit, its knobs, and where the audio goes in and out.
// Each may warn, or throw text::InputError.
namespace reedbar::circuit {

/// The subcircuit that is the circuit, if the deck has no parts outside any; else nothing.
const Definition* main_subcircuit(const Definition& deck, const Draft& draft);

/// Turns the dials that act as pots into knobs, and fixes the resistors of all the rest. For either dialect.
void make_knobs_of_dials(Scope& scope);

/// melange's .pot, .wiper, .gang and .switch lines.
void make_knobs_of_melange_lines(Scope& scope);

/// A switch that only a steady source works becomes a knob.
void make_knobs_of_switches(Expansion& expansion);

void find_input_and_output(Expansion& expansion);

/// A source that goes from 0 V to a level within a second and stays there is a supply being switched on. It starts at
/// that level, so that the bias and the op-amps' rails are those of the running circuit.
void switch_supplies_on(Circuit& circuit);

/// Takes out the parts that cannot reach the output, as when one sheet holds several pedals, and their knobs.
void drop_unheard_parts(Draft& draft);

/// How well a node's name suits an input or an output: 3 for "in", 2 for "in2", 1 for "Fuzz_In", and otherwise 0.
int suits_input(std::string_view name);
int suits_output(std::string_view name);

}  // namespace reedbar::circuit
