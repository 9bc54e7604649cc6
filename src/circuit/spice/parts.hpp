#pragma once

#include "circuit/netlist/fields.hpp"

// Each of these adds one card's part to the draft, or throws text::InputError.
namespace reedbar::circuit {

/// Tells the kind of part from its first letter, and calls one of the rest.
void read_spice_part(Fields& fields);

void read_spice_resistor(Fields& fields);
void read_spice_capacitor(Fields& fields);
void read_spice_inductor(Fields& fields);
void read_coupling(Fields& fields);
void read_spice_pot(Fields& fields);
void read_controlled_switch(Fields& fields);

void read_spice_voltage_source(Fields& fields);
void read_spice_current_source(Fields& fields);

/// B.
void read_behavioural_source(Fields& fields);

/// E, F, G and H.
void read_dependent_source(Fields& fields);

/// D, Q, J and M, melange's T, P and U, and an X that names a model.
void read_spice_device(Fields& fields);

/// A D whose model is LTspice's three straight lines. Returns false for any other, and then takes nothing.
bool read_ideal_diode(Fields& fields);

/// Any value that SPICE allows: none at all, or a negative one.
void add_fixed_resistor(Draft& draft, Resistor part);

/// A resistance that is fixed, that follows dials, or that follows the circuit.
void add_resistance(Scope& scope, const Label& label, Node a, Node b, const Expression& ohms);

}  // namespace reedbar::circuit
