#pragma once

#include <span>
#include <string_view>

#include "circuit/netlist/card.hpp"

// The built-in parts with their full laws: presets/parts.lib.
namespace reedbar::circuit {

/// Its words are on no line, so that messages name the line that uses them.
const Definition& catalogue();

std::span<const std::string_view> catalogue_names();

/// The built-in part that `name` is a spelling of, such as Q2N3904, TL072CP or LM13700/NS; or "".
std::string_view nearest_in_catalogue(std::string_view name);

}  // namespace reedbar::circuit
