#pragma once

#include <filesystem>

#include "piano/voicing.hpp"

namespace reedbar::calibration {

/// Reads what `reedbar calibrate` wrote. Throws text::InputError with line and cause.
piano::Voicing read_voicing(const std::filesystem::path& path);

}  // namespace reedbar::calibration
