#pragma once

#include <string>
#include <string_view>

// What kind of text a file holds. The text is as text::decode() gives it.
namespace reedbar::circuit {

/// A .ped file, or any text with an .output line, is in our own language. Any other is SPICE.
bool is_own_language(std::string_view text, std::string_view file);

enum class Schematic { none, livespice, ltspice };

/// Throws text::InputError, which names the format, for a drawing that cannot be imported.
Schematic schematic_kind(std::string_view text, const std::string& file);

}  // namespace reedbar::circuit
