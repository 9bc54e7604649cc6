#include "circuit/spice/zener_names.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "text/numbers.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

// The voltage follows the family's name. Where one starts with another, the longer comes first.
constexpr std::string_view zener_families =
    "bzx55c bzx79c bzx84b bzx84c bzx85c bzt52c zpd edzv edz kdzv kdz ptz tdzv tdz tfzv tfz udzv udzs udz umz";

constexpr int first_one_watt_zener = 4728;  // After "1N".
constexpr std::array one_watt_zener_volts{3.3, 3.6, 3.9,  4.3,  4.7,  5.1,  5.6,  6.2,  6.8, 7.5,
                                          8.2, 9.1, 10.0, 11.0, 12.0, 13.0, 15.0, 16.0, 18.0};

}  // namespace

std::optional<double> zener_volts_in_name(std::string_view name) {
  std::string key = text::lower_case(name);
  std::erase(key, '-');
  if (key.starts_with('d')) key.erase(0, 1);
  key.erase(key.find_last_of("0123456789") + 1);  // The letters of a grade or a package.
  if (key.starts_with("1n")) {
    const long long place = text::parse_integer(key.substr(2)).value_or(0);
    const bool is_listed =
        place >= first_one_watt_zener && place < first_one_watt_zener + std::ssize(one_watt_zener_volts);
    return is_listed ? std::optional(one_watt_zener_volts.at(place - first_one_watt_zener)) : std::nullopt;
  }
  for (const std::string_view family : text::split(zener_families, ' ')) {
    if (!key.starts_with(family)) continue;
    std::string figures = key.substr(family.size());
    std::ranges::replace_if(
        figures, [](char c) { return c == 'v' || c == '_'; }, '.');
    const double volts = text::parse_number(figures).value_or(0);
    return volts >= 2 && volts <= 200 ? std::optional(volts) : std::nullopt;
  }
  return std::nullopt;
}

}  // namespace reedbar::circuit
