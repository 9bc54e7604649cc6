#include "circuit/import/sheet.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <tuple>

#include "text/input_error.hpp"
#include "text/numbers.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

constexpr std::size_t longest_name = 40;

bool lies_on(Point at, Point from, Point to) {
  return at.x >= std::min(from.x, to.x) && at.x <= std::max(from.x, to.x) && at.y >= std::min(from.y, to.y) &&
         at.y <= std::max(from.y, to.y) && (to.x - from.x) * (at.y - from.y) == (to.y - from.y) * (at.x - from.x);
}

std::string unused_name(std::string name, std::set<std::string>& taken) {
  const std::string stem = name + "_";
  for (int number = 2; !taken.insert(text::lower_case(name)).second; ++number) name = stem + std::to_string(number);
  return name;
}

}  // namespace

int Sheet::index_of(Point at) {
  const auto [entry, is_new] = points_.emplace(at, static_cast<int>(parents_.size()));
  if (is_new) parents_.push_back(entry->second);
  if (std::max({points_.size(), wires_.size(), pins_.size(), labels_.size()}) > max_points) {
    throw text::InputError("too many wires and pins; the limit is " + std::to_string(max_points));
  }
  return entry->second;
}

int Sheet::root_of(int index) {
  while (parents_[index] != index) index = parents_[index] = parents_[parents_[index]];
  return index;
}

void Sheet::add_wire(Point from, Point to) {
  index_of(from), index_of(to);
  wires_.emplace_back(from, to);
}

void Sheet::add_pin(Point at) { pins_.push_back(index_of(at)); }
void Sheet::add_name(Point at, std::string_view name) { labels_.emplace_back(index_of(at), name); }

void Sheet::join_nets() {
  const auto join = [&](int a, int b) { parents_[root_of(a)] = root_of(b); };
  for (const auto& [from, to] : wires_) {
    const auto last = points_.upper_bound(std::max(from, to));
    for (auto point = points_.find(std::min(from, to)); point != last; ++point) {
      if (lies_on(point->first, from, to)) join(point->second, points_.at(from));
    }
  }
  std::map<std::string, int> first_with_name;
  for (auto& [index, name] : labels_) {
    if (text::equal_ignoring_case(name, "gnd")) name = "0";
    join(index, first_with_name.emplace(text::lower_case(name), index).first->second);
  }
  if (first_with_name.contains("0")) names_[root_of(first_with_name["0"])] = "0";
  for (const auto& [index, name] : labels_) {
    if (!names_.contains(root_of(index))) names_[root_of(index)] = spare_net(name);
  }
}

int Sheet::pins_on_net(Point at) {
  const int root = root_of(index_of(at));
  return static_cast<int>(std::ranges::count_if(pins_, [&](int pin) { return root_of(pin) == root; }));
}

std::string Sheet::spare_net(std::string_view suggestion) { return unused_name(plain_name(suggestion), taken_); }

std::string Sheet::net(Point at, std::string_view suggestion) {
  std::string& name = names_[root_of(index_of(at))];
  if (name.empty()) name = spare_net(suggestion.empty() ? "n" + std::to_string(++numbered_) : std::string(suggestion));
  return name;
}

std::string Listing::part_name(std::string_view prefix, std::string_view wanted) {
  const std::string name = plain_name(wanted);
  const bool is_numbered = name.find_first_of("0123456789_") == prefix.size();
  const bool fits = is_numbered && text::equal_ignoring_case(name.substr(0, prefix.size()), prefix);
  return unused_name(fits ? name : std::string(prefix) + "_" + name, names_);
}

std::string Listing::text() const {
  const auto key_of = [](const std::vector<std::string>& row) {
    const std::string& name = row[0];
    return std::tuple(name.substr(0, name.find_first_of("0123456789_")), name.size(), name);
  };
  std::vector<std::vector<std::string>> rows = rows_;
  std::ranges::stable_sort(rows, {}, key_of);
  std::string lines;
  for (auto first = rows.begin(); first != rows.end();) {
    const auto last = std::find_if(first, rows.end(),
                                   [&](auto& row) { return std::get<0>(key_of(row)) != std::get<0>(key_of(*first)); });
    std::map<std::size_t, std::size_t> widths;
    for (auto row = first; row != last; ++row) {
      for (std::size_t i = 0; i + 1 < row->size(); ++i) {
        widths[i] = std::max(widths[i], std::min((*row)[i].size(), longest_name));
      }
    }
    for (lines += '\n'; first != last; ++first) {
      for (std::size_t i = 0; i < first->size(); ++i) {
        const std::string& word = (*first)[i];
        lines += word;
        lines += i + 1 == first->size() ? "\n" : std::string(1 + widths[i] - std::min(word.size(), widths[i]), ' ');
      }
    }
  }
  return lines;
}

std::string plain_name(std::string_view name) {
  std::string plain;
  for (const char c : name.substr(0, longest_name)) {
    const bool is_plain = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9');
    plain += is_plain ? c : c == '+' ? 'p' : '_';
  }
  return plain.empty() ? "unnamed" : plain;
}

std::string quoted_name(std::string_view name) {
  std::string shown = text::printable(text::trimmed(name));
  if (shown.empty() || shown.size() > 2 * longest_name || shown.find_first_of("\"{") != std::string::npos) {
    return plain_name(name);
  }
  return shown == plain_name(shown) ? shown : '"' + shown + '"';
}

std::string short_value(double value) {
  constexpr std::array<std::string_view, 10> prefixes{"f", "p", "n", "u", "m", "", "k", "meg", "G", "T"};
  const double size = std::abs(value) * 1.0000005;
  const bool is_plain = !(size > 1e-15 && size < 1e15) || (size >= 0.1 && size < 1);
  const int thousands = is_plain ? 0 : static_cast<int>(std::floor(std::log10(size) / 3));
  std::array<char, 32> digits{};
  char* const end =
      std::to_chars(digits.begin(), digits.end(), value / std::pow(1000.0, thousands), std::chars_format::general, 6)
          .ptr;
  return std::string(digits.data(), end).append(prefixes[std::clamp(thousands + 5, 0, 9)]);
}

long long coordinate_of(std::string_view word) {
  const auto value = text::parse_integer(text::trimmed(word));
  if (!value || *value < -1'000'000 || *value > 1'000'000) {
    throw text::InputError(text::in_quotes(word) + " is no place on a sheet");
  }
  return *value;
}

}  // namespace reedbar::circuit
