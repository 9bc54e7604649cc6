#include "engine/parameters.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "text/input_error.hpp"
#include "text/numbers.hpp"
#include "text/words.hpp"

namespace reedbar {
namespace {

std::optional<float> named_value(const Parameter& parameter, std::string_view word) {
  constexpr std::string_view switch_words[] = {"off", "on", "false", "true", "no", "yes"};
  const bool toggle = parameter.kind == Kind::toggle;
  const std::span<const std::string_view> names = toggle ? switch_words : parameter.choices;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (text::equal_ignoring_case(names[i], word)) return static_cast<float>(toggle ? i % 2 : i);
  }
  return std::nullopt;
}

std::string allowed_values(const Parameter& parameter) {
  if (parameter.kind == Kind::toggle) return "0 or 1 (off or on)";
  std::string allowed = parameter.kind == Kind::continuous ? "a number from " : "a whole number from ";
  allowed += text::shortest(parameter.minimum) + " to " + text::shortest(parameter.maximum);
  const char* separator = ", or one of ";
  for (const std::string_view name : parameter.choices) {
    allowed.append(separator).append(name);
    separator = ", ";
  }
  return allowed;
}

}  // namespace

float Parameter::clamped(float value) const noexcept {
  if (std::isnan(value)) return default_value;
  const float inside = std::clamp(value, minimum, maximum);
  return kind == Kind::continuous ? inside : std::round(inside);
}

float Parameter::from_fader(float position) const noexcept {
  const float x = std::clamp(position, 0.F, 1.F);
  return clamped(taper == Taper::logarithmic ? minimum * std::pow(maximum / minimum, x)
                                             : std::lerp(minimum, maximum, x));
}

float Parameter::to_fader(float value) const noexcept {
  const float inside = clamped(value);
  if (taper == Taper::logarithmic) return std::log(inside / minimum) / std::log(maximum / minimum);
  return (inside - minimum) / (maximum - minimum);
}

std::string Parameter::display(float value) const {
  const float inside = clamped(value);
  if (kind == Kind::toggle) return inside != 0 ? "on" : "off";
  if (kind == Kind::choice) return std::string(choices[static_cast<std::size_t>(inside)]);
  std::string shown = text::fixed(inside, kind == Kind::integer ? 0 : maximum - minimum > 20 ? 1 : 2);
  if (unit != Measure::none) shown.append(" ").append(unit_symbol(unit));
  return shown;
}

float Parameter::parse(std::string_view word) const {
  word = text::trimmed(word);
  if (const auto named = named_value(*this, word)) return *named;
  // No range reaches 1000, so a comma can only be a decimal one.
  std::string digits(word);
  std::replace(digits.begin(), digits.end(), ',', '.');
  const std::string symbol = text::lower_case(unit_symbol(unit));
  if (text::lower_case(digits).ends_with(symbol)) digits.resize(digits.size() - symbol.size());
  if (const auto number = text::parse_number(text::trimmed(digits)); number && std::abs(*number) < 1e6) {
    const auto value = static_cast<float>(*number);
    if (clamped(value) == value) return value;
  }
  throw text::InputError(std::string(id) + " must be " + allowed_values(*this) + ", not " + text::in_quotes(word));
}

std::string_view unit_symbol(Measure unit) noexcept {
  constexpr std::string_view symbols[] = {"", "Hz", "dB", "s", "st"};
  return symbols[static_cast<std::size_t>(unit)];
}

std::string_view kind_name(Kind kind) noexcept {
  constexpr std::string_view names[] = {"continuous", "integer", "toggle", "choice"};
  return names[static_cast<std::size_t>(kind)];
}

const Parameter* find_parameter(std::string_view id) noexcept {
  for (const Parameter& row : parameters()) {
    if (row.id == id) return &row;
  }
  return nullptr;
}

const Parameter& require_parameter(std::string_view id) {
  if (const Parameter* found = find_parameter(text::lower_case(id))) return *found;
  std::vector<std::string_view> ids;
  for (const Parameter& row : parameters()) ids.push_back(row.id);
  const std::string hint = text::suggestion(id, ids);
  throw text::InputError("unknown parameter " + text::in_quotes(id) +
                         (hint.empty() ? "; 'reedbar params' lists them" : hint));
}

ParameterValues::ParameterValues() noexcept {
  for (const Parameter& row : parameters()) set(row.param, row.default_value);
}

void ParameterValues::set(Param param, float value) noexcept {
  values_[static_cast<std::size_t>(param)] = parameter(param).clamped(value);
}

bool ParameterValues::is_on(Group group) const noexcept {
  const GroupInfo& info = group_info(group);
  return (!info.power || (*this)[*info.power] != 0) && (!info.footswitch || (*this)[*info.footswitch] != 0);
}

void ParameterValues::take_sound(const ParameterValues& sound) noexcept {
  for (const Parameter& row : parameters()) {
    if (row.in_presets()) set(row.param, sound[row.param]);
  }
}

void ParameterValues::assign(std::string_view assignment) {
  const std::size_t equals = assignment.find('=');
  if (equals == std::string_view::npos) throw text::InputError("expected ID=VALUE, not " + text::in_quotes(assignment));
  const Parameter& row = require_parameter(text::trimmed(assignment.substr(0, equals)));
  set(row.param, row.parse(assignment.substr(equals + 1)));
}

}  // namespace reedbar
