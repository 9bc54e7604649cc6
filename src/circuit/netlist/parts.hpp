#pragma once

#include <string_view>

#include "circuit/netlist/draft.hpp"
#include "circuit/netlist/models.hpp"

// Each of these adds one statement's part to the draft, or throws text::InputError.
namespace reedbar::circuit {

/// Tells the kind of part from its name, and calls one of the rest.
void read_part(Statement& statement, const ModelLibrary& models, Draft& draft);

/// Refuses the part `name` if the circuit now has too many of any kind.
void enforce_limits(const Word& name, const Circuit& circuit);

/// The index of the LFO with that name.
int lfo_index(const Word& name, const Draft& draft);

void read_resistor(Statement& statement, Draft& draft);
void read_capacitor(Statement& statement, Draft& draft);
void read_inductor(Statement& statement, Draft& draft);
void read_voltage_source(Statement& statement, Draft& draft);
void read_current_source(Statement& statement, Draft& draft);

/// `defaults` says which kind of device it is.
void read_device(Statement& statement, const DeviceModel& defaults, const ModelLibrary& models, Draft& draft);

void read_knob(Statement& statement, Draft& draft);
void read_pot(Statement& statement, Draft& draft);
void read_switch(Statement& statement, Draft& draft);
void read_lfo(Statement& statement, Draft& draft);
void read_delay(Statement& statement, Draft& draft);
void read_reverb(Statement& statement, Draft& draft);

}  // namespace reedbar::circuit
