#include "window/readings.hpp"

#include <algorithm>
#include <cmath>

#include "text/input_error.hpp"
#include "text/numbers.hpp"
#include "text/words.hpp"

namespace reedbar::lv2::window {
namespace {

bool is_fraction(const Parameter& row) { return row.kind == Kind::continuous && row.unit == Measure::none; }
bool is_percentage(const Parameter& row) { return is_fraction(row) && row.maximum == 1; }

}  // namespace

std::string number_with_unit(const Parameter& row, float value) {
  std::string shown = is_percentage(row) ? text::fixed(100 * value, 0) + " %" : row.display(value);
  if (is_fraction(row) && row.taper == Taper::logarithmic) shown += " ×";
  if (shown.starts_with('-')) return shown.replace(0, 1, "−");
  return row.minimum < 0 && shown.find_first_of("123456789") != std::string::npos ? '+' + shown : shown;
}

float typed_value(const Parameter& row, std::string_view typed) {
  std::string digits = text::lower_case(text::trimmed(typed));
  std::ranges::replace(digits, ',', '.');
  const std::string unit = is_percentage(row) ? "%" : is_fraction(row) ? "x" : text::lower_case(unit_symbol(row.unit));
  if (digits.ends_with(unit)) digits.resize(digits.size() - unit.size());
  if (const auto number = text::parse_number(text::trimmed(digits)); number && std::abs(*number) < 1e6) {
    const auto value = static_cast<float>(is_percentage(row) ? *number / 100 : *number);
    if (row.clamped(value) == value) return value;
  }
  throw text::InputError(std::string(row.name) + " takes a " + (row.kind == Kind::integer ? "whole " : "") +
                         "number from " + number_with_unit(row, row.minimum) + " to " +
                         number_with_unit(row, row.maximum) + ", not " + text::in_quotes(typed));
}

}  // namespace reedbar::lv2::window
