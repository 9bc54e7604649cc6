#pragma once

#include <optional>
#include <string_view>

namespace reedbar::circuit {

/// The voltage that a zener diode's part number states, as in BZX84C5V1, TFZ9_1B or 1N4735A; else nothing.
std::optional<double> zener_volts_in_name(std::string_view name);

}  // namespace reedbar::circuit
