#include "circuit/netlist/value.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

#include "text/numbers.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

struct Prefix {
  std::string_view spelling;
  int exponent;
};

// Only m and M differ by case. Micro is both the Latin-1 sign and the Greek letter.
constexpr Prefix prefixes[] = {{"", 0},    {"meg", 6}, {"Meg", 6},     {"MEG", 6},     {"f", -15},     {"F", -15},
                               {"p", -12}, {"P", -12}, {"n", -9},      {"N", -9},      {"u", -6},      {"U", -6},
                               {"m", -3},  {"k", 3},   {"\u00B5", -6}, {"\u03BC", -6}, {"\u039C", -6}, {"K", 3},
                               {"M", 6},   {"g", 9},   {"G", 9},       {"T", 12}};

constexpr std::pair<std::string_view, std::string_view> unit_spellings[] = {
    {"Ω", "ohm"}, {"Ω", "ohms"}, {"Ω", "r"}, {"Ω", "\u2126"}, {"Ω", "\u03C9"}, {"F", "fd"}, {"s", "sec"}};

bool spells(std::string_view word, std::string_view unit) {
  return text::equal_ignoring_case(word, unit) || std::ranges::any_of(unit_spellings, [&](const auto& spelling) {
           return spelling.first == unit && text::equal_ignoring_case(word, spelling.second);
         });
}

std::string_view take_digits(std::string_view& rest) {
  const std::string_view digits = rest.substr(0, rest.find_first_not_of("0123456789"));
  rest.remove_prefix(digits.size());
  return digits;
}

bool take(std::string_view& rest, std::string_view start) {
  if (!rest.starts_with(start)) return false;
  rest.remove_prefix(start.size());
  return true;
}

struct Number {
  bool negative = false;
  std::string_view whole, decimals;
  bool is_integer = true;
  long long exponent = 0;

  std::optional<double> scaled(int prefix_exponent) const {
    return text::parse_number(std::string(negative ? "-0" : "0").append(whole).append(".").append(decimals) + "0e" +
                              std::to_string(exponent + prefix_exponent));
  }
};

void take_exponent(std::string_view& rest, Number& number) {
  std::string_view after = rest;
  if (!take(after, "e") && !take(after, "E")) return;
  const bool negative = take(after, "-") || take(after, "\u2212");
  if (!negative) take(after, "+");
  const auto exponent = text::parse_integer(take_digits(after));
  if (!exponent || *exponent > 999) return;
  number.exponent = negative ? -*exponent : *exponent;
  number.is_integer = false;
  rest = after;
}

std::optional<Number> take_number(std::string_view& rest) {
  Number number;
  number.negative = take(rest, "-") || take(rest, "\u2212");
  if (!number.negative) take(rest, "+");
  number.whole = take_digits(rest);
  const bool comma = take(rest, ",");
  if (comma || take(rest, ".")) {
    number.decimals = take_digits(rest);
    number.is_integer = false;
  }
  const bool could_be_thousands = comma && number.decimals.size() == 3 && number.whole != "0";
  if (could_be_thousands || (number.whole.empty() && number.decimals.empty())) return std::nullopt;
  take_exponent(rest, number);
  return number;
}

}  // namespace

std::optional<double> parse_value(std::string_view word, std::string_view unit) {
  const auto number = take_number(word);
  if (!number) return std::nullopt;
  if (word == "%" && unit.empty()) return number->scaled(-2);
  for (const Prefix& prefix : prefixes) {
    std::string_view rest = word;
    if (!take(rest, prefix.spelling)) continue;
    // In 4k7, 4R7 and 4V5 the letter stands for the decimal point.
    const bool unit_as_point = prefix.exponent == 0 && rest.size() > 1 && spells(rest.substr(0, 1), unit);
    if (unit_as_point) rest.remove_prefix(1);
    Number spelled = *number;
    if (spelled.is_integer) spelled.decimals = take_digits(rest);
    if (rest.empty() || (!unit_as_point && spells(rest, unit))) return spelled.scaled(prefix.exponent);
  }
  return std::nullopt;
}

std::string exact_text(double value) {
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.begin(), digits.end(), value).ptr};
}

std::string with_unit(double value, std::string_view unit) {
  constexpr std::array<std::string_view, 10> symbols{"f", "p", "n", "µ", "m", "", "k", "M", "G", "T"};
  constexpr int plain = 5;
  int thousands = 0;
  if (!unit.empty() && value != 0 && std::isfinite(value)) {
    const double rounded_up = std::abs(value) * 1.00005;  // So that 999.99 becomes 1 k.
    thousands = std::clamp(static_cast<int>(std::floor(std::log10(rounded_up) / 3)), -plain, 4);
  }
  std::array<char, 32> digits{};
  const double figures = value / std::pow(1000.0, thousands);
  std::string out(digits.data(),
                  std::to_chars(digits.begin(), digits.end(), figures, std::chars_format::general, 4).ptr);
  return unit.empty() ? out : out.append(" ").append(symbols[plain + thousands]).append(unit);
}

}  // namespace reedbar::circuit
