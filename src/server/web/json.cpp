#include "server/web/json.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <nlohmann/json.hpp>

#include "engine/unit.hpp"
#include "text/input_error.hpp"

namespace reedbar::server::web {
namespace {

using Json = nlohmann::json;

[[noreturn]] void refuse_shape() {
  throw text::InputError("a command is a JSON array: an address, then numbers and strings");
}

/// Gives up at the first nesting or excess, rather than after building all of it.
Json parse_flat(std::string_view frame) {
  std::size_t items = 0;
  const auto watch = [&items](int depth, Json::parse_event_t event, const Json&) {
    if (event == Json::parse_event_t::object_start || (event == Json::parse_event_t::array_start && depth > 0)) {
      refuse_shape();
    }
    if (event == Json::parse_event_t::value && items++ > max_arguments) {
      throw text::InputError(fmt::format("a command has at most {} arguments", max_arguments));
    }
    return true;
  };
  return Json::parse(frame, watch, /*allow_exceptions=*/false);
}

std::string to_text(const Json& item) {
  auto content = item.get<std::string>();
  // OSC subscribers get these strings too, and theirs end at the first NUL.
  if (content.find('\0') != std::string::npos) throw text::InputError("text cannot hold a NUL character");
  return content;
}

Argument to_argument(const Json& item) {
  if (item.is_string()) return to_text(item);
  if (item.is_boolean()) return std::int32_t{item.get<bool>() ? 1 : 0};
  if (!item.is_number()) refuse_shape();
  const auto number = item.get<double>();
  if (std::abs(number) > std::numeric_limits<float>::max()) throw text::InputError("a number is too large");
  const bool whole = item.is_number_integer() && std::abs(number) <= std::numeric_limits<std::int32_t>::max();
  return whole ? Argument{static_cast<std::int32_t>(number)} : Argument{static_cast<float>(number)};
}

std::string spell(const std::string& content) {
  return Json(content).dump(-1, ' ', /*ensure_ascii=*/false, Json::error_handler_t::replace);
}
std::string spell(std::int32_t number) { return std::to_string(number); }
std::string spell(float number) { return std::isfinite(number) ? fmt::format("{}", number) : "null"; }
std::string spell(const MidiBytes& bytes) { return fmt::format("{},{},{}", bytes[0], bytes[1], bytes[2]); }

/// The double with a float's shortest digits: 0.63, not 0.6299999952.
Json decimal(float number) { return Json::parse(spell(number)); }

Json describe(const Parameter& row) {
  return {{"id", row.id},
          {"name", row.name},
          {"label", row.label},
          {"description", row.description},
          {"kind", kind_name(row.kind)},
          {"minimum", decimal(row.minimum)},
          {"maximum", decimal(row.maximum)},
          {"default", decimal(row.default_value)},
          {"unit", unit_symbol(row.unit)},
          {"logarithmic", row.taper == Taper::logarithmic},
          {"inPresets", row.in_presets()},
          {"choices", std::vector(row.choices.begin(), row.choices.end())}};
}

}  // namespace

Message from_json(std::string_view frame) {
  const Json items = parse_flat(frame);
  if (!items.is_array() || items.empty() || !items.front().is_string()) refuse_shape();
  Message message{to_text(items.front()), {}};
  for (std::size_t i = 1; i < items.size(); ++i) message.arguments.push_back(to_argument(items[i]));
  return message;
}

std::string to_json(const Message& message) {
  std::string frame = '[' + spell(message.address);
  for (const Argument& argument : message.arguments) {
    frame += ',' + std::visit([](const auto& value) { return spell(value); }, argument);
  }
  return frame + ']';
}

std::string parameter_table_json() {
  Json table = Json::array();
  for (const GroupInfo& info : groups()) {
    Json rows = Json::array();
    for (const Parameter& row : parameters()) {
      if (row.group == info.group) rows.push_back(describe(row));
    }
    const auto id_of = [](std::optional<Param> param) { return param ? parameter(*param).id : ""; };
    const auto* slot = std::ranges::find(slots, info.group, &SlotParams::group);
    const auto unit = std::ranges::find(unit_list(), info.group, &UnitInfo::group);
    table.push_back({{"id", info.id},
                     {"name", info.name},
                     {"power", id_of(info.power)},
                     {"footswitch", id_of(info.footswitch)},
                     {"place", slot != slots.end() ? parameter(slot->place).id : ""},
                     {"usualPlace", unit != unit_list().end() ? static_cast<int>(unit->place) : -1},
                     {"parameters", rows}});
  }
  return table.dump();
}

}  // namespace reedbar::server::web
