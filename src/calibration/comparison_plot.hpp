#pragma once

#include <span>
#include <string>

#include "calibration/recording.hpp"
#include "piano/voicing.hpp"

namespace reedbar::calibration {

/// An SVG with a panel for each note: its spectrum early, midway and late, as recorded and as the voicing plays it.
std::string comparison_plot(const piano::Voicing& voicing, std::span<const Note> notes);

}  // namespace reedbar::calibration
