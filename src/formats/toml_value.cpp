#include "formats/toml_value.hpp"

#include <fmt/core.h>

#include "text/numbers.hpp"
#include "text/words.hpp"

namespace reedbar::formats {

bool TomlValue::boolean() const {
  if (!node_.is_boolean()) fail("it must be true or false");
  return node_.as_boolean()->get();
}

int TomlValue::whole(int minimum, int maximum) const {
  std::optional<long long> value;
  if (node_.is_number()) value = node_.value<std::int64_t>();
  if (node_.is_string()) value = text::parse_integer(text::trimmed(text()));
  if (!value || *value < minimum || *value > maximum) {
    fail(fmt::format("it must be a whole number from {} to {}", minimum, maximum));
  }
  return static_cast<int>(*value);
}

std::string TomlValue::text() const {
  if (!node_.is_string()) fail("it must be text in quotes");
  return node_.as_string()->get();
}

const toml::table& TomlValue::table() const {
  if (!node_.is_table()) fail(fmt::format("it must be a section: [{}]", key_));
  return *node_.as_table();
}

std::vector<TomlValue> TomlValue::list(std::size_t max_items) const {
  const toml::array* array = node_.as_array();
  if (array == nullptr) return {*this};
  if (array->size() > max_items) fail(fmt::format("it has more than the limit of {} entries", max_items));
  std::vector<TomlValue> items;
  for (const toml::node& item : *array) items.emplace_back(key_, item);
  return items;
}

std::vector<std::string> TomlValue::texts(std::size_t max_items) const {
  std::vector<std::string> words;
  for (const TomlValue& item : list(max_items)) words.push_back(item.text());
  return words;
}

TomlValue TomlValue::operator[](std::string_view key) const {
  const toml::node* member = table().get(key);
  if (member == nullptr) fail(fmt::format("'{}' is missing", key));
  return {std::string(key), *member};
}

void TomlValue::fail(const std::string& cause) const {
  throw text::InputError(place_of(node_.source()), key_.empty() ? cause : key_ + ": " + cause);
}

}  // namespace reedbar::formats
