#pragma once

#include "circuit/netlist/draft.hpp"

// What is done to a draft once all of it has been read, in this order. Each may warn, or throw text::InputError.
namespace reedbar::circuit {

/// The node that `name` gives for the "input" or the "output".
Node port_node(const Word& name, const std::string& port, const Draft& draft);

/// Finds the output node and the source that carries the audio, which is added if there is none.
void connect_input_and_output(Draft& draft);

/// Writes a formula into those that read it, where it does nothing else: tubes are published that way.
void inline_helper_formulas(Draft& draft);

/// Splits each node that a delay or reverb names as both its ends, and puts the effect between the halves.
void split_inserts(Draft& draft);

/// Refuses a loop of voltage sources, and gives a loop of inductors some resistance.
void check_source_loops(Draft& draft);

/// Refuses floating nodes, and gives a leak to those that only capacitors hold.
void check_grounding(Draft& draft);

/// Warns of what can be solved but is most likely a slip.
void warn_of_slips(Draft& draft);

}  // namespace reedbar::circuit
