#pragma once

#include <string>
#include <string_view>

#include "browser/memory_host.hpp"
#include "stage/stage.hpp"

// A sound as a link carries it: JSON with the text of a preset, and that of each netlist which the preset names.
//
//   {"format": 1, "preset": "name = …", "circuit_b": "* My fuzz…", "circuit_b_extension": ".cir"}
namespace reedbar::browser {

inline constexpr std::size_t max_shared_bytes = 512 << 10;

std::string format_shared_sound(const stage::Stage& stage);

/// Switches the limiter on and plays the sound. Its netlists join the user's, under names that are free. Throws
/// text::InputError if any of it is wrong or too heavy, and then changes nothing.
void play_shared_sound(std::string_view text, stage::Stage& stage, MemoryHost& host, double sample_rate);

}  // namespace reedbar::browser
