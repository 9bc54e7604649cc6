#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace reedbar::calibration {

struct CsvRow {
  int line = 0;
  std::vector<std::string> cells;
};

/// Splits text as RFC 4180 does, trims the cells, and leaves out rows with nothing in them. Throws text::InputError,
/// naming `file`, for a quote that is never closed.
std::vector<CsvRow> parse_csv(std::string_view text, char separator, const std::string& file);

}  // namespace reedbar::calibration
