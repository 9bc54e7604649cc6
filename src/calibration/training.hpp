#pragma once

#include <span>

#include "piano/corrections.hpp"

namespace reedbar::calibration {

struct Example {
  piano::Corrections::Inputs inputs{};
  piano::Corrections::Outputs outputs{};  // Of about unit size.
};

/// Weights that give the examples' outputs times `scales`. The same examples always give the same weights.
piano::Corrections train(std::span<const Example> examples, const piano::Corrections::Outputs& scales);

}  // namespace reedbar::calibration
