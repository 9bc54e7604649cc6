#pragma once

#include <optional>
#include <string>
#include <string_view>

// Values as they are written on schematics: 4.7k, 4k7, 100nF, 2meg, 10kΩ.
namespace reedbar::circuit {

/// A kind of value, and the range in which it makes sense.
struct Quantity {
  std::string_view noun;  // With its article.
  std::string_view unit;  // Empty for a pure number.
  double least;
  double most;
};

inline constexpr Quantity resistance{"a resistance", "Ω", 1e-3, 1e12};
inline constexpr Quantity capacitance{"a capacitance", "F", 1e-15, 10};
inline constexpr Quantity inductance{"an inductance", "H", 1e-9, 1e4};
inline constexpr Quantity voltage{"a voltage", "V", -1e4, 1e4};
inline constexpr Quantity current{"a current", "A", -100, 100};
inline constexpr Quantity temperature{"a temperature", "", -100, 300};
inline constexpr Quantity fraction{"a fraction", "", 0, 1};

/// The whole of `word` as a value in `unit`, which it may also spell out. Every spelling gives the same bits.
std::optional<double> parse_value(std::string_view word, std::string_view unit);

/// The shortest text that reads back as the same value.
std::string exact_text(double value);

/// Up to four figures and an SI prefix: "4.7 kΩ". A pure number gets no prefix.
std::string with_unit(double value, std::string_view unit);

}  // namespace reedbar::circuit
