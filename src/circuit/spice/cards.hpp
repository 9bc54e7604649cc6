#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "circuit/netlist/card.hpp"

namespace reedbar::circuit {

/// Cuts SPICE text, without its title, into cards. Comments and .control blocks are blanked out of `deck`, which the
/// cards then point into. A comment such as "* reedbar input a" becomes the card ".reedbar input a".
/// Throws text::InputError.
std::vector<Card> split_spice_cards(std::string& deck);

/// A line's first word, in lower case.
std::string first_word_of(std::string_view line);

/// Whether the line is a comment that is meant for us.
bool is_reedbar_comment(std::string_view line);

}  // namespace reedbar::circuit
