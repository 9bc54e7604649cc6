#include "calibration/note_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>
#include <optional>

#include "calibration/csv.hpp"
#include "piano/keys.hpp"
#include "text/decode.hpp"
#include "text/input_error.hpp"
#include "text/key_name.hpp"
#include "text/numbers.hpp"
#include "text/words.hpp"

namespace reedbar::calibration {
namespace {

/// Each column's place, by its name in lower case.
using Columns = std::map<std::string, std::size_t>;

constexpr int last_harmonic = 12;

// pp, mp, f and ff share out the velocities between them; p and mf straddle their neighbours. A set that was struck by
// hand in three layers leaves out the softest blows.
const std::array<Layer, 9> dynamics = {{{"pp", 10, 40},
                                        {"p", 25, 53},
                                        {"mp", 40, 66},
                                        {"mf", 53, 80},
                                        {"f", 66, 94},
                                        {"ff", 94, 127},
                                        {"low", 55, 71},
                                        {"mid", 78, 94},
                                        {"high", 103, 127}}};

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
                                            text::key_name(piano::lowest_key), text::key_name(piano::highest_key)));
}

Layer parse_layer(const std::string& cell, const text::Place& place) {
  const auto dynamic = std::ranges::find(dynamics, text::lower_case(cell), &Layer::name);
  if (dynamic != dynamics.end()) return *dynamic;
  if (const auto velocity = parse_whole(cell); velocity && *velocity >= 1 && *velocity <= 127) {
    return {std::to_string(*velocity), std::max(*velocity - velocity_doubt, 1.0),
            std::min(*velocity + velocity_doubt, 127.0)};
  }
  throw text::InputError(place,
                         fmt::format("layer {} is not pp, p, mp, mf, f, ff, low, mid, high or a velocity from 1 to 127",
                                     text::in_quotes(cell)));
}

/// A name that two columns have stands for no place.
constexpr std::size_t repeated_column = std::numeric_limits<std::size_t>::max();

std::optional<Columns> header_columns(const CsvRow& row) {
  Columns columns;
  for (std::size_t i = 0; i < row.cells.size(); ++i) {
    const auto [entry, is_new] = columns.emplace(text::lower_case(row.cells[i]), i);
    if (!is_new) entry->second = repeated_column;
  }
  const bool has_notes = columns.contains("file") || columns.contains("h2_db");
  return has_notes && columns.contains("key") && columns.contains("layer") ? std::optional(columns) : std::nullopt;
}

/// One row's cells, by the names of their columns.
struct NamedCells {
  const CsvRow& row;
  const Columns& columns;
  text::Place place, header;

  std::string optional(const std::string& name) const {
    const auto column = columns.find(name);
    if (column == columns.end()) return "";
    if (column->second == repeated_column) {
      throw text::InputError(header, fmt::format("two columns are named '{}'", name));
    }
    return column->second < row.cells.size() ? row.cells[column->second] : "";
  }

  std::string required(const std::string& name) const {
    std::string cell = optional(name);
    if (cell.empty()) throw text::InputError(place, fmt::format("this row has no {}", name));
    return cell;
  }

  std::optional<double> number(const std::string& name, double lowest, double highest) const {
    std::string cell = optional(name);
    if (cell.empty()) return std::nullopt;
    if (constexpr std::string_view minus = "−"; cell.starts_with(minus)) cell.replace(0, minus.size(), "-");
    std::ranges::replace(cell, ',', '.');
    if (const auto value = text::parse_number(cell); value && *value >= lowest && *value <= highest) return value;
    throw text::InputError(place, fmt::format("{} {} is not a number from {} to {}", name,
                                              text::in_quotes(optional(name)), lowest, highest));
  }
};

ListedNote parse_note(const NamedCells& cells) {
  const bool recorded = cells.columns.contains("file");
  ListedNote note{recorded ? cells.required("file") : "", parse_key(cells.required("key"), cells.place),
                  parse_layer(cells.required("layer"), cells.place), cells.row.line};
  if (recorded) {
    note.lowpass_hz = cells.number("lowpass_hz", 500, 200000);
    note.gain_db = cells.number("gain_db", -120, 120);
    return note;
  }
  for (int n = 2; n <= last_harmonic && cells.columns.contains(fmt::format("h{}_db", n)); ++n) {
    const std::string name = fmt::format("h{}_db", n);
    cells.required(name);
    note.harmonics_db.push_back(cells.number(name, -200, 60).value_or(0));
  }
  note.decay_db_per_s = cells.number("decay_db_per_s", 0, 200);
  note.peak_dbfs = cells.number("peak_dbfs", -120, 24);
  return note;
}

std::vector<ListedNote> parse_notes(const std::vector<CsvRow>& rows, std::size_t header, const Columns& columns,
                                    const std::string& file) {
  // These are needed even if no note follows. Any other name may be repeated, until it is read.
  const NamedCells names{rows[header], columns, {file, rows[header].line}, {file, rows[header].line}};
  for (const char* name : {"file", "key", "layer"}) names.optional(name);
  std::vector<ListedNote> notes;
  for (std::size_t i = header + 1; i < rows.size(); ++i) {
    if (rows[i].cells == rows[header].cells) continue;  // Two lists, joined.
    if (notes.size() == max_notes) {
      throw text::InputError({file, rows[i].line}, fmt::format("a list may have at most {} notes", max_notes));
    }
    notes.push_back(parse_note({rows[i], columns, {file, rows[i].line}, {file, rows[header].line}}));
  }
  if (notes.empty()) throw text::InputError({file, rows[header].line}, "no notes follow the header");
  return notes;
}

/// Spreadsheets choose the separator by locale, so it is whatever follows a column's name in the header.
char separator_of(std::string_view table) {
  for (const std::string_view line : text::split(table, '\n')) {
    const std::string lower = text::lower_case(line);
    const auto names = [&](const char* name) { return lower.find(name) != std::string::npos; };
    if (!names("key") || !names("layer") || !(names("file") || names("h2_db"))) continue;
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
    if (const auto columns = header_columns(rows[i])) return parse_notes(rows, i, *columns, file);
  }
  throw text::InputError({file},
                         "no row names the columns; the list must start with 'file,key,layer', or a table of harmonics "
                         "with 'key,layer,h2_db'");
}

}  // namespace reedbar::calibration
