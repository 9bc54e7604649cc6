#pragma once

#include <string>
#include <string_view>

#include "engine/parameters.hpp"

// A knob's value as the window shows it, and back from what the player types.
namespace reedbar::lv2::window {

/// "63 %", "+3.0 dB", "1.40 ×".
std::string number_with_unit(const Parameter& row, float value);

/// Takes the number as it is shown, with or without its unit, and with a decimal point or comma. Throws
/// text::InputError with the cause alone.
float typed_value(const Parameter& row, std::string_view typed);

}  // namespace reedbar::lv2::window
