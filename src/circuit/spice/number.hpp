#pragma once

#include <optional>
#include <string_view>

namespace reedbar::circuit {

/// Takes a number off the front of `text` by SPICE's rules: M is milli, F is femto, and letters after the prefix mean
/// nothing. As in LTspice, 4k7 is 4700. If there is none, `text` stays as it is.
std::optional<double> take_spice_number(std::string_view& text);

/// The whole of `word`, with any sign.
std::optional<double> parse_spice_number(std::string_view word);

}  // namespace reedbar::circuit
