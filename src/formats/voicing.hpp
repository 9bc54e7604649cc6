#pragma once

#include <string>
#include <string_view>

#include "piano/voicing.hpp"

namespace reedbar::formats {

/// Reads what `reedbar calibrate` wrote. Throws text::InputError with line and cause.
piano::Voicing parse_voicing(std::string_view bytes, const std::string& file);

/// A voicing as TOML, with each line of `remarks` as a comment at its head.
std::string voicing_text(const piano::Voicing& voicing, std::string_view remarks);

}  // namespace reedbar::formats
