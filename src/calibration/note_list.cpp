#include "calibration/note_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "calibration/csv.hpp"
#include "piano/keys.hpp"
#include "text/decode.hpp"
#include "text/input_error.hpp"
#include "text/numbers.hpp"
#include "text/words.hpp"

namespace reedbar::calibration {
namespace {

constexpr std::array<std::string_view, 3> column_names = {"file", "key", "layer"};
using Columns = std::array<std::size_t, column_names.size()>;

// pp, mp, f and ff share out the velocities between them; p and mf straddle their neighbours.
const std::array<Layer, 6> dynamics = {
    {{"pp", 10, 40}, {"p", 25, 53}, {"mp", 40, 66}, {"mf", 53, 80}, {"f", 66, 94}, {"ff", 94, 127}}};

// No two keyboards give one blow the same velocity.
constexpr double velocity_doubt = 8;

/// A spreadsheet may give a whole number decimals: 60.0, or 60,0.
std::optional<int> parse_whole(std::string cell) {
  std::ranges::replace(cell, ',', '.');
  const auto number = text::parse_number(cell);
  if (!number || *number != std::round(*number) || std::abs(*number) > 1e6) return std::nullopt;
  return static_cast<int>(*number);
}

std::optional<int> parse_key_name(std::string_view name) {
  const std::size_t letter = std::string_view("c.d.ef.g.a.b").find(name.substr(0, 1));
  if (name.size() < 2 || name.front() == '.' || letter == std::string_view::npos) return std::nullopt;
  name.remove_prefix(1);
  int semitone = static_cast<int>(letter);
  for (const auto& [sign, shift] : {std::pair<std::string_view, int>{"#", 1}, {"♯", 1}, {"b", -1}, {"♭", -1}}) {
    if (!name.starts_with(sign)) continue;
    name.remove_prefix(sign.size());
    semitone += shift;
    break;
  }
  const auto octave = parse_whole(std::string(name));
  return octave ? std::optional(12 * (*octave + 1) + semitone) : std::nullopt;
}

int parse_key(const std::string& cell, const text::Place& place) {
  auto key = parse_whole(cell);
  if (!key) key = parse_key_name(text::lower_case(cell));
  if (key && *key >= piano::lowest_key && *key <= piano::highest_key) return *key;
  throw text::InputError(place, fmt::format("key {} is not a number from {} to {}, or a name from {} to {}",
                                            text::in_quotes(cell), piano::lowest_key, piano::highest_key,
                                            key_name(piano::lowest_key), key_name(piano::highest_key)));
}

Layer parse_layer(const std::string& cell, const text::Place& place) {
  const auto dynamic = std::ranges::find(dynamics, text::lower_case(cell), &Layer::name);
  if (dynamic != dynamics.end()) return *dynamic;
  if (const auto velocity = parse_whole(cell); velocity && *velocity >= 1 && *velocity <= 127) {
    return {std::to_string(*velocity), std::max(*velocity - velocity_doubt, 1.0),
            std::min(*velocity + velocity_doubt, 127.0)};
  }
  throw text::InputError(
      place, fmt::format("layer {} is not pp, p, mp, mf, f, ff or a velocity from 1 to 127", text::in_quotes(cell)));
}

std::optional<Columns> header_columns(const CsvRow& row, const std::string& file) {
  Columns columns{};
  std::optional<std::string_view> repeated;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const auto named = [&](const std::string& cell) { return text::equal_ignoring_case(cell, column_names[i]); };
    columns[i] = std::ranges::find_if(row.cells, named) - row.cells.begin();
    if (columns[i] == row.cells.size()) return std::nullopt;
    if (std::ranges::count_if(row.cells, named) > 1) repeated = column_names[i];
  }
  if (repeated) throw text::InputError({file, row.line}, fmt::format("two columns are named '{}'", *repeated));
  return columns;
}

ListedNote parse_note(const CsvRow& row, const Columns& columns, const std::string& file) {
  const text::Place place{file, row.line};
  const auto cell = [&](std::size_t i) -> const std::string& {
    if (columns[i] < row.cells.size() && !row.cells[columns[i]].empty()) return row.cells[columns[i]];
    throw text::InputError(place, fmt::format("this row has no {}", column_names[i]));
  };
  return {cell(0), parse_key(cell(1), place), parse_layer(cell(2), place), row.line};
}

std::vector<ListedNote> parse_notes(const std::vector<CsvRow>& rows, std::size_t header, const Columns& columns,
                                    const std::string& file) {
  std::vector<ListedNote> notes;
  for (std::size_t i = header + 1; i < rows.size(); ++i) {
    if (rows[i].cells == rows[header].cells) continue;  // Two lists, joined.
    if (notes.size() == max_notes) {
      throw text::InputError({file, rows[i].line}, fmt::format("a list may have at most {} notes", max_notes));
    }
    notes.push_back(parse_note(rows[i], columns, file));
  }
  if (notes.empty()) throw text::InputError({file, rows[header].line}, "no notes follow the header");
  return notes;
}

/// Spreadsheets choose the separator by locale, so it is whatever follows a column's name in the header.
char separator_of(std::string_view table) {
  for (const std::string_view line : text::split(table, '\n')) {
    const std::string lower = text::lower_case(line);
    if (!std::ranges::all_of(column_names, [&](auto name) { return lower.find(name) != std::string::npos; })) continue;
    for (const char separator : {'\t', ';', '|', ','}) {
      if (std::ranges::count(line, separator) >= 2) return separator;
    }
  }
  return ',';
}

}  // namespace

std::vector<ListedNote> parse_note_list(std::string_view bytes, const std::string& file) {
  const std::string table = text::decode(bytes, file);
  text::refuse_other_code_pages(bytes, file, "");
  const std::vector<CsvRow> rows = parse_csv(table, separator_of(table), file);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (const auto columns = header_columns(rows[i], file)) return parse_notes(rows, i, *columns, file);
  }
  throw text::InputError({file}, "no row names the columns; the list must start with 'file,key,layer'");
}

std::string key_name(int key) {
  constexpr std::array names = {"C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"};
  return names[key % 12] + std::to_string(key / 12 - 1);
}

}  // namespace reedbar::calibration
