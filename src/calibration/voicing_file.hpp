#pragma once

#include <string>
#include <string_view>

#include "piano/voicing.hpp"

namespace reedbar::calibration {

/// A voicing as TOML, with each line of `remarks` as a comment at its head. formats::parse_voicing() reads it.
std::string voicing_text(const piano::Voicing& voicing, std::string_view remarks);

}  // namespace reedbar::calibration
