#pragma once

#include <optional>
#include <string_view>

#include "circuit/netlist/scope.hpp"

namespace reedbar::circuit {

/// A SPICE .model card's device, with SPICE's defaults. Throws text::InputError.
DeviceModel read_spice_model(const Card& card, Scope& scope);

/// The model that a SPICE part names. If there is none, a built-in one with a like name stands in, with a warning.
std::optional<DeviceModel> spice_model_for(const Word& name, Scope& scope);

/// A label or a rating, which no simulator acts on. `key` is in lower case.
bool is_descriptive_key(std::string_view key);

}  // namespace reedbar::circuit
