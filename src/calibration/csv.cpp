#include "calibration/csv.hpp"

#include <algorithm>

#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::calibration {
namespace {

/// Takes a cell off the front of `text`, up to its separator or line end.
std::string take_cell(std::string_view& text, char separator, text::Place& place) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  std::string cell;
  for (bool first = true; text.starts_with('"'); first = false) {
    const std::size_t close = text.find('"', 1);
    if (close == std::string_view::npos) throw text::InputError(place, "a quote opens here and is never closed");
    if (!first) cell += '"';
    cell += text.substr(1, close - 1);
    text.remove_prefix(close + 1);
  }
  place.line += static_cast<int>(std::ranges::count(cell, '\n'));
  const std::size_t end = std::min(text.find_first_of(std::string{separator, '\n'}), text.size());
  cell += text.substr(0, end);
  text.remove_prefix(end);
  return std::string(text::trimmed(cell));
}

}  // namespace

std::vector<CsvRow> parse_csv(std::string_view text, char separator, const std::string& file) {
  std::vector<CsvRow> rows;
  for (text::Place place{file, 1}; !text.empty(); ++place.line) {
    CsvRow row{place.line};
    for (bool more = true; more;) {
      row.cells.push_back(take_cell(text, separator, place));
      more = text.starts_with(separator);
      if (!text.empty()) text.remove_prefix(1);
    }
    if (!std::ranges::all_of(row.cells, &std::string::empty)) rows.push_back(std::move(row));
  }
  return rows;
}

}  // namespace reedbar::calibration
