#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "text/input_error.hpp"

namespace reedbar::circuit {

/// Where each line of a bundled netlist came from. A comment such as "*@line 12 parts.lib" says it of the next line,
/// and one with no file leads back to the netlist itself.
class LineMap {
 public:
  static constexpr std::string_view mark = "*@line ";

  LineMap() = default;
  explicit LineMap(std::string_view text);

  /// An included file's name is given from the netlist's folder.
  text::Place place_of(text::Place in_bundle) const;

 private:
  struct Jump {
    int from_line, to_line;
    std::string file;
  };

  std::vector<Jump> jumps_;
};

}  // namespace reedbar::circuit
