#pragma once

#include <optional>
#include <string>
#include <string_view>

// Numbers to and from text, the same in every locale.
namespace reedbar::text {

/// The whole of `word` as a finite number with a decimal point; a leading + or typographic minus is fine.
std::optional<double> parse_number(std::string_view word);

/// The whole of `word` as a whole number.
std::optional<long long> parse_integer(std::string_view word);

/// The shortest text that reads back as the same float, never with an exponent: "0.63", "440".
std::string shortest(float value);

/// `value` with that many decimals, and never "-0.0".
std::string fixed(double value, int decimals);

}  // namespace reedbar::text
