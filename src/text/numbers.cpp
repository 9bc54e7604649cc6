#include "text/numbers.hpp"

#include <array>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstdlib>

namespace reedbar::text {
namespace {

template <class Number>
bool read_whole(const std::string& word, Number& value) {
  const char* const end = word.data() + word.size();
  const auto [stop, error] = std::from_chars(word.data(), end, value);
  return error == std::errc{} && stop == end;
}

#if defined(__EMSCRIPTEN__)
// Its from_chars reads no fractions. strtod does, and here no host can change its locale; but it takes more forms.
bool read_whole(const std::string& word, double& value) {
  if (word.empty() || word[0] == '+' || word.find_first_not_of("0123456789+-.eE") != std::string::npos) return false;
  char* stop = nullptr;
  errno = 0;
  value = std::strtod(word.c_str(), &stop);
  return *stop == '\0' && (errno == 0 || value != 0);
}
#endif

template <class Number>
std::optional<Number> parse(std::string_view word) {
  constexpr std::string_view typographic_minus = "\u2212";
  std::string plain(word);
  if (word.starts_with(typographic_minus)) plain.replace(0, typographic_minus.size(), 1, '-');
  if (word.starts_with('+') && !word.starts_with("+-")) plain.erase(0, 1);
  Number value{};
  if (!read_whole(plain, value)) return std::nullopt;
  return value;
}

template <class... Format>
std::string print(Format... value_and_format) {
  std::array<char, 400> digits{};  // Holds the largest double in full.
  std::string text(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value_and_format...).ptr);
  if (text.starts_with('-') && text.find_first_not_of("-0.") == std::string::npos) text.erase(0, 1);
  return text;
}

}  // namespace

std::optional<double> parse_number(std::string_view word) {
  const auto value = parse<double>(word);
  return value && std::isfinite(*value) ? value : std::nullopt;
}

std::optional<long long> parse_integer(std::string_view word) { return parse<long long>(word); }

std::string shortest(float value) { return print(value, std::chars_format::fixed); }

std::string fixed(double value, int decimals) { return print(value, std::chars_format::fixed, decimals); }

}  // namespace reedbar::text
