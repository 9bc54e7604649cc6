#pragma once

#include "circuit/netlist/scope.hpp"

// Reads the cards of either dialect into the draft. Each throws text::InputError.
namespace reedbar::circuit {

/// Reads a definition's cards in order, and writes out each subcircuit where it is used.
void read_cards(const Definition& definition, Scope& scope);

/// Takes what holds for the whole netlist wherever it stands: temperatures, global nodes, LFOs' names and `.models`.
void read_settings(const Definition& definition, Scope& scope);

void read_directive(const Card& card, Scope& scope);

}  // namespace reedbar::circuit
