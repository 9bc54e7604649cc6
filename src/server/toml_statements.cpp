#include "server/toml_statements.hpp"

#include <algorithm>

#include "text/words.hpp"

namespace reedbar::server {
namespace {

constexpr std::string_view key_letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.";

bool begins_statement(std::string_view line) {
  if (line.starts_with('[')) return true;  // No list of ours holds a list.
  const std::size_t end = std::min(line.find_first_not_of(key_letters), line.size());
  return end > 0 && text::trimmed(line.substr(end)).starts_with('=');
}

int brackets_left_open(std::string_view line) {
  int depth = 0;
  char quote = 0;
  for (std::size_t i = 0; i < line.size() && (quote != 0 || line[i] != '#'); ++i) {
    if (quote == 0) {
      depth += int{line[i] == '['} - int{line[i] == ']'};
      if (line[i] == '"' || line[i] == '\'') quote = line[i];
    } else if (quote == '"' && line[i] == '\\') {
      ++i;
    } else if (line[i] == quote) {
      quote = 0;
    }
  }
  return depth;
}

}  // namespace

bool TomlStatement::is_heading() const {
  const std::string_view code = text::trimmed(text.substr(0, text.find('#')));
  if (code.starts_with('[')) return true;
  return code.find('=') == std::string_view::npos && !name().empty() && (code.ends_with(']') || code == name());
}

std::string_view TomlStatement::name() const {
  const std::string_view rest = text.substr(std::min(text.find_first_not_of("[ \t\"'"), text.size()));
  return rest.substr(0, rest.find_first_not_of(key_letters));
}

std::vector<TomlStatement> toml_statements(std::string_view source) {
  std::vector<TomlStatement> statements;
  int number = 0, depth = 0;
  for (const std::string_view whole_line : text::split(source, '\n')) {
    ++number;
    const std::string_view line = text::trimmed(whole_line);
    if (line.empty() || line.starts_with('#')) continue;
    if (depth > 0 && !begins_statement(line)) {
      statements.back().text = {statements.back().text.begin(), line.end()};
      depth += brackets_left_open(line);
    } else {
      statements.push_back({number, line});
      depth = statements.back().is_heading() ? 0 : brackets_left_open(line);
    }
  }
  return statements;
}

}  // namespace reedbar::server
