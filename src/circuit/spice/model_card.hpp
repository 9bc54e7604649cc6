#pragma once

#include <optional>

#include "circuit/netlist/scope.hpp"

namespace reedbar::circuit {

/// A SPICE .model card's device, with SPICE's defaults. Throws text::InputError.
DeviceModel read_spice_model(const Card& card, Scope& scope);

/// The model that a SPICE part names. If there is none, a built-in one with a like name stands in, with a warning.
std::optional<DeviceModel> spice_model_for(const Word& name, Scope& scope);

}  // namespace reedbar::circuit
