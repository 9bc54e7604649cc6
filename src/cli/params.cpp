#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cli/commands.hpp"
#include "engine/parameters.hpp"
#include "text/numbers.hpp"

namespace reedbar::cli {
namespace {

std::string range_of(const Parameter& row) {
  if (row.kind == Kind::toggle) return "0 off, 1 on";
  std::string range;
  for (std::size_t i = 0; i < row.choices.size(); ++i) {
    // Choices that are named by their own numbers are not spelt out.
    if (row.choices[i] == std::to_string(i)) return fmt::format("{}, {} to {}", range, i, row.maximum);
    range += fmt::format("{}{} {}", i > 0 ? ", " : "", i, row.choices[i]);
  }
  if (!range.empty()) return range;
  return fmt::format("{} to {}{}{}", row.minimum, row.maximum, row.unit == Measure::none ? "" : " ",
                     unit_symbol(row.unit));
}

void print_groups(const char* heading_format, const char* row_format) {
  for (const GroupInfo& group : groups()) {
    fmt::print(fmt::runtime(heading_format), group.name);
    for (const Parameter& row : parameters()) {
      if (row.group != group.group) continue;
      fmt::print(fmt::runtime(row_format), row.id, range_of(row), row.default_value, row.description);
    }
  }
}

void print_markdown() {
  fmt::print(
      "# Parameters\n\n"
      "One id is the LV2 port symbol, the OSC leaf, the `--set` name and the preset key. `--set` and presets also "
      "take\n"
      "a choice by its name, and a switch as `on` or `off`. No preset holds or changes the Player group.\n"
      "This page is the output of `reedbar params --markdown`.\n");
  print_groups("\n## {}\n\n| Id | Range | Default | What it does |\n|---|---|---|---|\n", "| `{}` | {} | {} | {} |\n");
}

void print_json() {
  const auto number = [](float value) { return nlohmann::ordered_json::parse(text::shortest(value)); };
  auto rows = nlohmann::ordered_json::array();
  for (const Parameter& row : parameters()) {
    rows.push_back({{"id", row.id},
                    {"name", row.name},
                    {"group", group_info(row.group).id},
                    {"kind", kind_name(row.kind)},
                    {"minimum", number(row.minimum)},
                    {"maximum", number(row.maximum)},
                    {"default", number(row.default_value)},
                    {"unit", unit_symbol(row.unit)},
                    {"taper", row.taper == Taper::linear ? "linear" : "logarithmic"},
                    {"choices", std::vector<std::string>(row.choices.begin(), row.choices.end())},
                    {"in_presets", row.in_presets()},
                    {"description", row.description}});
  }
  fmt::print("{}\n", rows.dump(2));
}

}  // namespace

int list_parameters(bool as_json, bool as_markdown) {
  if (as_json) {
    print_json();
  } else if (as_markdown) {
    print_markdown();
  } else {
    print_groups("{}\n", "  {:18} {}; default {}\n                     {}\n");
  }
  return 0;
}

}  // namespace reedbar::cli
