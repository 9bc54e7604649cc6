#include "stage/commands/request.hpp"

#include <fmt/core.h>

#include <cmath>

#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::stage {
namespace {

template <class Type>
const Type& argument_as(const Message& message, std::size_t index, std::string_view kind) {
  if (const auto* value = std::get_if<Type>(&message.arguments.at(index))) return *value;
  throw text::InputError(fmt::format("argument {} must be {}", index + 1, kind));
}

}  // namespace

Message message_at(std::string_view leaf, std::vector<Argument> arguments) {
  return {std::string("/reedbar").append(leaf), std::move(arguments)};
}

Message list_at(std::string_view leaf, const std::vector<std::string>& names) {
  return message_at(leaf, {names.begin(), names.end()});
}

Message refusal(std::string_view address, std::string_view cause) {
  constexpr std::size_t max_echoed_bytes = 128;
  return message_at("/error", {text::printable(address.substr(0, max_echoed_bytes)), std::string(cause)});
}

bool Request::is_text(std::size_t index) const {
  return index < size() && std::holds_alternative<std::string>(message_.arguments[index]);
}

float Request::number(std::size_t index) const {
  if (const auto* whole = std::get_if<std::int32_t>(&message_.arguments.at(index))) return static_cast<float>(*whole);
  const float value = argument_as<float>(message_, index, "a number");
  if (std::isnan(value)) throw text::InputError(fmt::format("argument {} is NaN, not a number", index + 1));
  return value;
}

int Request::whole(std::size_t index, std::string_view what, int minimum, int maximum) const {
  const float value = std::round(number(index));
  if (value < static_cast<float>(minimum) || value > static_cast<float>(maximum)) {
    throw text::InputError(fmt::format("the {} must be from {} to {}, not {}", what, minimum, maximum, value));
  }
  return static_cast<int>(value);
}

const std::string& Request::text(std::size_t index) const { return argument_as<std::string>(message_, index, "text"); }

const MidiBytes& Request::midi(std::size_t index) const {
  return argument_as<MidiBytes>(message_, index, "a MIDI message (type m)");
}

}  // namespace reedbar::stage
