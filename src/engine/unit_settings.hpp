#pragma once

#include "effects/overdrive.hpp"
#include "effects/reverb.hpp"
#include "effects/slot/circuit_slot.hpp"
#include "effects/tube_preamp.hpp"
#include "engine/parameters.hpp"

// The parameters as each of the rig's units takes them, for the instrument and the effect plugins alike.
namespace reedbar {

effects::OverdriveSettings overdrive_settings(const ParameterValues& values) noexcept;
effects::SlotSettings slot_settings(const ParameterValues& values) noexcept;
effects::TubeSettings tube_settings(const ParameterValues& values) noexcept;
effects::ReverbSettings reverb_settings(const ParameterValues& values) noexcept;

/// The netlist of the built-in circuit that `circuit` lists under that name, in any letter case; or "".
std::string_view built_in_netlist_named(std::string_view name) noexcept;

}  // namespace reedbar
