#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace reedbar::text {

std::string_view trimmed(std::string_view text) noexcept;

/// Changes ASCII letters only, so the locale has no say.
std::string lower_case(std::string_view text);
bool equal_ignoring_case(std::string_view a, std::string_view b) noexcept;

/// The pieces between separators, empty ones included.
std::vector<std::string_view> split(std::string_view text, char separator);

/// Escapes control characters and broken UTF-8, so that users' text cannot forge a log line or steer a terminal.
std::string printable(std::string_view text);

/// Users' text for a message: printable, in single quotes, and cut short if it is long.
std::string in_quotes(std::string_view text);

/// The known word that `word` is most likely a misspelling of, or "" if none is close.
std::string_view nearest(std::string_view word, std::span<const std::string_view> known);

/// "; did you mean 'x'?" for the nearest known word, or "".
std::string suggestion(std::string_view word, std::span<const std::string_view> known);

}  // namespace reedbar::text
