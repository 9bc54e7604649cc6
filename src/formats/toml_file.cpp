#include "formats/toml_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "text/decode.hpp"
#include "text/words.hpp"

namespace reedbar::formats {
namespace {

constexpr int current_format = 1;

// toml++ recurses once for each part of a dotted key, with no limit of its own.
constexpr std::ptrdiff_t max_dots_in_a_line = 500;

void refuse_deep_keys(std::string_view source, const std::string& file) {
  int number = 0;
  for (const std::string_view line : text::split(source, '\n')) {
    ++number;
    if (std::count(line.begin(), line.end(), '.') > max_dots_in_a_line) {
      throw text::InputError({file, number}, fmt::format("a line may hold {} dots at most", max_dots_in_a_line));
    }
  }
}

// The usual slips of typing, which the parser's own words do not explain.
std::string hint_for(std::string_view source, std::size_t line_number) {
  const auto lines = text::split(source, '\n');
  if (line_number == 0 || line_number > lines.size()) return "";
  const std::string_view line = lines[line_number - 1];
  if (line.find("“") != std::string_view::npos || line.find("‘") != std::string_view::npos) {
    return " (use straight quotes)";
  }
  const std::size_t comma = line.find(',');
  const auto digit_at = [&](std::size_t i) { return i < line.size() && line[i] >= '0' && line[i] <= '9'; };
  return comma != std::string_view::npos && digit_at(comma - 1) && digit_at(comma + 1) ? " (use a decimal point)" : "";
}

void take_format(toml::table& table) {
  const toml::node* format = table.get("format");
  if (format == nullptr) return;
  const auto version = format->value_exact<std::int64_t>();
  if (!version || *version < 1) {
    throw text::InputError(place_of(format->source()), "format must be a whole number from 1");
  }
  if (*version > current_format) {
    throw text::InputError(
        place_of(format->source()),
        fmt::format("format {} needs a newer Reedbar; this one reads format {}", *version, current_format));
  }
  table.erase("format");
}

}  // namespace

toml::table parse_toml(std::string_view bytes, const std::string& file) {
  const std::string source = text::decode(bytes, file);
  text::refuse_other_code_pages(bytes, file, "#");
  refuse_deep_keys(source, file);
  try {
    toml::table table = toml::parse(source, std::string_view(file));
    take_format(table);
    return table;
  } catch (const toml::parse_error& error) {
    text::Place place = place_of(error.source());
    place.file = file;
    throw text::InputError(place, std::string(error.description()) + hint_for(source, error.source().begin.line));
  }
}

text::Place place_of(const toml::source_region& source) {
  return {source.path ? *source.path : "", static_cast<int>(source.begin.line), static_cast<int>(source.begin.column)};
}

const Parameter& read_parameter(const toml::key& key, const toml::node& value, ParameterValues& values) {
  try {
    const Parameter& row = require_parameter(key.str());
    std::string word;
    if (const auto* boolean = value.as_boolean()) {
      word = boolean->get() ? "true" : "false";
    } else if (const auto* string = value.as_string()) {
      word = string->get();
    } else if (const auto number = value.value<double>()) {
      word = fmt::format("{}", *number);
    } else {
      throw text::InputError(std::string(row.id) + " must be a number, a name in quotes, true or false");
    }
    values.set(row.param, row.parse(word));
    return row;
  } catch (const text::InputError& error) {
    throw text::InputError(place_of(key.source()), error.cause());
  }
}

std::string toml_string(std::string_view text) {
  std::string out = "\"";
  while (!text.empty()) {
    const std::size_t length = text::utf8_character_length(text);
    const auto lead = static_cast<unsigned char>(text[0]);
    if (length == 0) {
      out += "\uFFFD";
    } else if (lead < 0x20 || lead == 0x7F || lead == '"' || lead == '\\') {
      out += lead == '"' || lead == '\\' ? std::string{'\\', text[0]} : fmt::format("\\u{:04X}", lead);
    } else if (text.starts_with("\u00A0") || text.starts_with("\u202F") || text.starts_with("\uFEFF")) {
      // Written plainly, these would not survive text::decode().
      out += lead == 0xC2 ? "\\u00A0" : lead == 0xE2 ? "\\u202F" : "\\uFEFF";
    } else {
      out += text.substr(0, length);
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return out + '"';
}

}  // namespace reedbar::formats
