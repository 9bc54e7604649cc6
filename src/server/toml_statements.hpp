#pragma once

#include <string_view>
#include <vector>

namespace reedbar::server {

/// A heading, or a key with its value, which may take several lines.
struct TomlStatement {
  int line;
  std::string_view text;

  /// Also one that has lost its opening bracket, so that the lines under it do not land in the table before.
  bool is_heading() const;

  /// The table's or the key's name, as far as it can be made out.
  std::string_view name() const;
};

/// Cuts decoded text that need not be valid TOML, so that each part can be parsed by itself. A list that is never
/// closed ends where the next statement begins.
std::vector<TomlStatement> toml_statements(std::string_view source);

}  // namespace reedbar::server
