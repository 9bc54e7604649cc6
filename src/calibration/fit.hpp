#pragma once

#include "calibration/least_error.hpp"
#include "piano/voicing.hpp"

namespace reedbar::calibration {

/// The smooth curves and the plate's corners, with no trims or corrections.
piano::Voicing fit_curves(const Notes& notes);

/// How one reed departs from the curves, going by its own notes.
piano::ReedTrim fit_trim(const piano::Voicing& voicing, const Notes& notes);

/// Trains the network on what each note would change in the curves' traits.
piano::Corrections fit_corrections(const piano::Voicing& voicing, const Notes& notes);

}  // namespace reedbar::calibration
