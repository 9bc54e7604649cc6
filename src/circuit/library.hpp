#pragma once

#include <span>
#include <string_view>

// Pedals that are compiled in and chosen by name: presets/library. Not for the audio thread.
namespace reedbar::circuit {

struct LibraryPedal {
  std::string_view name;     // Such as "green-overdrive".
  std::string_view summary;  // Its first comment.
  std::string_view netlist;
};

std::span<const LibraryPedal> pedal_library();

/// The netlist with that name, or "". Case does not matter, and a space or an underscore counts as a hyphen.
std::string_view library_netlist(std::string_view name);

}  // namespace reedbar::circuit
