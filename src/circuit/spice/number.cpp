#include "circuit/spice/number.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "text/numbers.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

constexpr std::pair<std::string_view, int> spice_prefixes[] = {{"meg", 6},     {"t", 12},  {"g", 9},   {"k", 3},
                                                               {"m", -3},      {"u", -6},  {"n", -9},  {"\u00B5", -6},
                                                               {"\u03BC", -6}, {"p", -12}, {"f", -15}, {"r", 0}};

constexpr double metres_per_mil = 25.4e-6;

std::string_view take_figures(std::string_view& rest) {
  const std::string_view digits = rest.substr(0, rest.find_first_not_of("0123456789"));
  rest.remove_prefix(digits.size());
  return digits;
}

bool take_letters(std::string_view& rest, std::string_view letters) {
  if (!text::equal_ignoring_case(rest.substr(0, letters.size()), letters)) return false;
  rest.remove_prefix(letters.size());
  return true;
}

long long take_power_of_ten(std::string_view& rest) {
  std::string_view after = rest;
  if (!take_letters(after, "e")) return 0;
  const bool negative = take_letters(after, "-");
  if (!negative) take_letters(after, "+");
  const auto exponent = text::parse_integer(take_figures(after));
  if (!exponent || *exponent > 999) return 0;
  rest = after;
  return negative ? -*exponent : *exponent;
}

bool is_unit_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c & 0x80) != 0; }

}  // namespace

std::optional<double> take_spice_number(std::string_view& text) {
  std::string_view rest = text;
  const std::string_view whole = take_figures(rest);
  const bool has_point = take_letters(rest, ".");
  std::string_view decimals = has_point ? take_figures(rest) : "";
  if (whole.empty() && decimals.empty()) return std::nullopt;
  long long exponent = take_power_of_ten(rest);
  const bool in_mils = take_letters(rest, "mil");
  for (const auto& [letters, prefix_exponent] : spice_prefixes) {
    if (in_mils || !take_letters(rest, letters)) continue;
    if (!has_point && exponent == 0) decimals = take_figures(rest);
    exponent += prefix_exponent;
    break;
  }
  while (!rest.empty() && is_unit_letter(rest[0])) rest.remove_prefix(1);

  const auto value =
      text::parse_number(std::string("0").append(whole).append(".").append(decimals) + "0e" + std::to_string(exponent));
  if (!value) return std::nullopt;
  text = rest;
  return *value * (in_mils ? metres_per_mil : 1);
}

std::optional<double> parse_spice_number(std::string_view word) {
  const bool negative = take_letters(word, "-");
  if (!negative) take_letters(word, "+");
  const auto value = take_spice_number(word);
  if (!value || !(word.empty() || word == "%")) return std::nullopt;
  return negative ? -*value : *value;
}

}  // namespace reedbar::circuit
