#include "circuit/netlist/line_map.hpp"

#include <algorithm>

#include "text/numbers.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {

LineMap::LineMap(std::string_view text) {
  int number = 0;
  for (std::string_view line : text::split(text, '\n')) {
    ++number;
    if (!line.starts_with(mark)) continue;
    line.remove_prefix(mark.size());
    const std::size_t space = std::min(line.find(' '), line.size());
    const long long target = text::parse_integer(line.substr(0, space)).value_or(0);
    if (target < 1 || target > 100'000'000) continue;
    jumps_.push_back({number + 1, static_cast<int>(target), std::string(text::trimmed(line.substr(space)))});
  }
}

text::Place LineMap::place_of(text::Place in_bundle) const {
  const auto after = std::ranges::upper_bound(jumps_, in_bundle.line, {}, &Jump::from_line);
  if (after == jumps_.begin()) return in_bundle;
  const Jump& jump = after[-1];
  in_bundle.line += jump.to_line - jump.from_line;
  if (!jump.file.empty()) in_bundle.file = in_bundle.file.substr(0, in_bundle.file.rfind('/') + 1) + jump.file;
  return in_bundle;
}

}  // namespace reedbar::circuit
