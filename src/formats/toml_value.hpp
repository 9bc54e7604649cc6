#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/toml_file.hpp"

// This header is heavy: keep it out of other headers.
namespace reedbar::formats {

/// A value with its key, so that every complaint about it names file, line and key. All throw text::InputError.
class TomlValue {
 public:
  TomlValue(std::string key, const toml::node& node) : key_(std::move(key)), node_(node) {}

  bool boolean() const;
  int whole(int minimum, int maximum) const;
  std::string text() const;
  const toml::table& table() const;

  /// A single value counts as a list of one.
  std::vector<TomlValue> list(std::size_t max_items) const;
  std::vector<std::string> texts(std::size_t max_items) const;

  /// A member that this table must have.
  TomlValue operator[](std::string_view key) const;

  const toml::node& node() const { return node_; }
  [[noreturn]] void fail(const std::string& cause) const;

  /// Runs `read`, and gives an error that it throws this value's place and key.
  template <class Read>
  auto placing_errors(Read read) const {
    try {
      return read();
    } catch (const text::InputError& error) {
      if (error.place().line > 0) throw;
      fail(error.cause());
    }
  }

 private:
  std::string key_;
  const toml::node& node_;
};

}  // namespace reedbar::formats
