#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "text/input_error.hpp"

// Cuts a netlist into statements, and those into words.
namespace reedbar::circuit {

struct Word {
  std::string_view text;  // Part of the netlist's text, without any quotation marks.
  int line = 0;
  int column = 0;  // In characters.
};

/// Throws text::InputError at the word. read_netlist() adds the file's name.
[[noreturn]] void refuse(const Word& word, std::string cause);

/// The words of each statement in UTF-8 `text`, without comments, brackets and commas. "=" is a word of its own,
/// and so is a {formula}.
std::vector<std::vector<Word>> split_statements(std::string_view text);

}  // namespace reedbar::circuit
