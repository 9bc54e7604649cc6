#include "formats/voicing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <vector>

#include "formats/network_arrays.hpp"
#include "formats/toml_file.hpp"
#include "text/numbers.hpp"
#include "text/words.hpp"

namespace reedbar::formats {
namespace {

struct Bounds {
  double lowest, highest;
};

constexpr Bounds leak_range = {20, 10000};
constexpr Bounds coupling_range = {1, 1000};
constexpr Bounds rolloff_range = {0, 200};
constexpr Bounds rest_trim_range = {-2, 2};
constexpr Bounds decay_trim_range = {-400, 400};
constexpr Bounds decibel_range = {-24, 24};
constexpr Bounds damper_range = {10, 5000};
constexpr Bounds network_range = {-1000, 1000};

/// A table that has none but the known keys.
class Table {
 public:
  Table(const toml::table& table, text::Place place, const std::vector<std::string_view>& known)
      : table_(table), place_(std::move(place)) {
    for (const auto& [key, value] : table) {
      if (std::ranges::find(known, key.str()) != known.end()) continue;
      throw text::InputError(place_of(key.source()), "a voicing has no " + text::in_quotes(key.str()) + " here" +
                                                         text::suggestion(key.str(), known));
    }
  }

  bool has(std::string_view name) const { return table_.contains(name); }

  const toml::node& operator[](std::string_view name) const {
    if (const toml::node* node = table_.get(name)) return *node;
    throw text::InputError(place_, fmt::format("'{}' is missing; `reedbar calibrate` writes a whole voicing", name));
  }

 private:
  const toml::table& table_;
  text::Place place_;
};

[[noreturn]] void refuse(const toml::node& node, const std::string& cause) {
  throw text::InputError(place_of(node.source()), cause);
}

const toml::table& as_table(const toml::node& node, std::string_view name) {
  if (!node.is_table()) refuse(node, fmt::format("'{0}' must be a table: [{0}]", name));
  return *node.as_table();
}

Table table_in(const Table& parent, std::string_view name, const std::vector<std::string_view>& known) {
  return {as_table(parent[name], name), place_of(parent[name].source()), known};
}

const toml::array& as_list(const toml::node& node, std::string_view name, std::size_t size) {
  if (!node.is_array() || node.as_array()->size() != size) {
    refuse(node, fmt::format("'{}' must be a list of {} numbers", name, size));
  }
  return *node.as_array();
}

double as_number(const toml::node& node, std::string_view name, Bounds range) {
  const auto number = node.is_number() ? node.value<double>() : std::nullopt;
  if (number && *number >= range.lowest && *number <= range.highest) return *number;
  refuse(node, fmt::format("'{}' takes numbers from {} to {}", name, range.lowest, range.highest));
}

template <class Number>
void read_list(const Table& table, std::string_view name, Bounds range, std::span<Number> numbers) {
  const toml::array& list = as_list(table[name], name, numbers.size());
  for (std::size_t i = 0; i < numbers.size(); ++i) numbers[i] = static_cast<Number>(as_number(list[i], name, range));
}

void read_curves(const Table& root, piano::Voicing& voicing) {
  std::vector<std::string_view> names(piano::trait_table.size());
  std::ranges::transform(piano::trait_table, names.begin(), &piano::TraitInfo::name);
  const Table curves = table_in(root, "curves", names);
  for (int i = 0; const piano::TraitInfo& info : piano::trait_table) {
    read_list<double>(curves, info.name, {info.lowest, info.highest}, voicing.curves[i++]);
  }
}

void read_instrument(const Table& root, piano::Voicing& voicing) {
  const Table table = table_in(root, "instrument", {"level_db", "damper_db_per_s", "tremolo_level_db"});
  if (table.has("level_db")) read_list<double>(table, "level_db", decibel_range, voicing.level_db);
  if (table.has("damper_db_per_s")) read_list<double>(table, "damper_db_per_s", damper_range, voicing.damper_db_per_s);
  if (table.has("tremolo_level_db")) {
    voicing.tremolo_level_db = as_number(table["tremolo_level_db"], "tremolo_level_db", decibel_range);
  }
}

/// From the lowest key.
std::size_t key_index(const toml::key& name, const toml::node& value) {
  const auto key = text::parse_integer(name.str());
  if (key && *key >= piano::lowest_key && *key <= piano::highest_key) return *key - piano::lowest_key;
  refuse(value, fmt::format("{} is not a key from {} to {}", text::in_quotes(name.str()), piano::lowest_key,
                            piano::highest_key));
}

void read_trims(const toml::table& trims, piano::Voicing& voicing) {
  for (const auto& [name, value] : trims) {
    piano::ReedTrim& trim = voicing.trims[key_index(name, value)];
    const bool without_swing = value.is_array() && value.as_array()->size() == 2;  // As release 1.0 wrote them.
    const toml::array& list = as_list(value, name.str(), without_swing ? 2 : 3);
    trim = {as_number(list[0], "rest", rest_trim_range), as_number(list[1], "decay_db_per_s", decay_trim_range),
            without_swing ? 0 : as_number(list[2], "swing", decibel_range)};
  }
}

void read_keys(const toml::table& keys, piano::Voicing& voicing) {
  for (const auto& [name, value] : keys) {
    piano::KeySetting& setting = voicing.keys[key_index(name, value)];
    const toml::array& list = as_list(value, name.str(), setting.size());
    for (std::size_t i = 0; i < setting.size(); ++i) {
      const piano::AdjustmentInfo& info = piano::adjustment_table[i];
      setting[i] = as_number(list[i], info.name, {info.lowest, info.highest});
    }
  }
}

void read_corrections(const Table& root, piano::Corrections& network) {
  const auto arrays = network_arrays(network);
  std::vector<std::string_view> names(arrays.size());
  std::ranges::transform(arrays, names.begin(), [](const auto& array) { return array.first; });
  const Table corrections = table_in(root, "corrections", names);
  for (const auto& [name, numbers] : arrays) read_list(corrections, name, network_range, numbers);
}

}  // namespace

piano::Voicing parse_voicing(std::string_view bytes, const std::string& file) {
  const toml::table document = parse_toml(bytes, file);
  const Table root(document, {file}, {"plate", "curves", "instrument", "trims", "keys", "corrections"});
  piano::Voicing voicing;
  const Table plate = table_in(root, "plate", {"leak_hz", "coupling_hz", "rolloff_us"});
  voicing.plate = {as_number(plate["leak_hz"], "leak_hz", leak_range),
                   as_number(plate["coupling_hz"], "coupling_hz", coupling_range),
                   plate.has("rolloff_us") ? as_number(plate["rolloff_us"], "rolloff_us", rolloff_range) : 0};
  read_curves(root, voicing);
  if (document.contains("trims")) read_trims(as_table(root["trims"], "trims"), voicing);
  if (document.contains("instrument")) read_instrument(root, voicing);
  if (document.contains("keys")) read_keys(as_table(root["keys"], "keys"), voicing);
  if (document.contains("corrections")) read_corrections(root, voicing.corrections);
  return voicing;
}

}  // namespace reedbar::formats
