#include "formats/scala.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "dsp/units.hpp"
#include "text/decode.hpp"
#include "text/input_error.hpp"
#include "text/numbers.hpp"
#include "text/words.hpp"

namespace reedbar::formats {
namespace {

constexpr int max_degrees = 10000;

bool digit_at(std::string_view line, std::size_t at) { return at < line.size() && line[at] >= '0' && line[at] <= '9'; }

// Both formats let anything follow a value: "700.0cents", "3/2, fifth". A mark between digits is no such remark, and
// stays in the word to be judged: "7\12" is not 7.
std::string leading_value(std::string_view line) {
  constexpr std::string_view blanks = " \t";
  std::string word;
  bool has_digit = false;
  for (std::size_t at = 0; at < line.size() && line[at] != '!'; ++at) {
    const char c = line[at];
    if (blanks.find(c) != std::string_view::npos) {
      const std::size_t next = line.find_first_not_of(blanks, at);
      if (next == std::string_view::npos || (line[next] != '/' && !word.ends_with('/'))) break;
      at = next - 1;
      continue;
    }
    const bool signed_exponent =
        (c == 'e' || c == 'E') && digit_at(line, at + 2) && (line[at + 1] == '+' || line[at + 1] == '-');
    const bool in_number = digit_at(line, at) || digit_at(line, at + 1) || c == '/' || signed_exponent ||
                           (c == '.' && word.find_last_of("./") == std::string::npos);
    if (has_digit && !in_number) break;
    has_digit = has_digit || digit_at(line, at);
    word += c == ',' ? '.' : c;  // Between digits it can only be a decimal comma.
  }
  return word;
}

// Hands out the lines that are not comments.
class Lines {
 public:
  explicit Lines(const NamedText& file)
      : source_(text::decode(file.bytes, file.file)), lines_(text::split(source_, '\n')), place_{file.file} {
    while (!lines_.empty() && text::trimmed(lines_.back()).empty()) lines_.pop_back();
  }

  std::string_view next(const std::string& wanted) {
    while (place_.line < std::ssize(lines_)) {
      const std::string_view line = text::trimmed(lines_[place_.line++]);
      if (!line.starts_with('!')) return line;
    }
    fail("the file ends before " + wanted);
  }

  bool only_remarks_left() const {
    return std::all_of(lines_.begin() + place_.line, lines_.end(), [](std::string_view line) {
      return text::trimmed(line).empty() || text::trimmed(line).starts_with('!');
    });
  }

  std::string next_word(const std::string& wanted) {
    const std::string_view line = next(wanted);
    if (line.empty()) fail("expected " + wanted + ", not a blank line");
    return leading_value(line);
  }

  int integer(std::string_view word, const std::string& wanted, int lowest, int highest) const {
    const auto value = text::parse_integer(word);
    if (value && *value >= lowest && *value <= highest) return static_cast<int>(*value);
    fail(
        fmt::format("{} must be a whole number from {} to {}, not {}", wanted, lowest, highest, text::in_quotes(word)));
  }

  int next_integer(const std::string& wanted, int lowest, int highest) {
    return integer(next_word(wanted), wanted, lowest, highest);
  }

  [[noreturn]] void fail(const std::string& cause) const { throw text::InputError(place_, cause); }

 private:
  std::string source_;
  std::vector<std::string_view> lines_;
  text::Place place_;
};

int floor_divide(int a, int b) { return a / b - (a % b < 0); }

struct Scale {
  std::vector<double> cents;  // Of degrees 1 and up; the last is the period.

  double cents_of(int degree) const {
    const int size = static_cast<int>(cents.size());
    const int periods = floor_divide(degree, size);
    const int step = degree - periods * size;
    return periods * cents.back() + (step == 0 ? 0 : cents[step - 1]);
  }
};

struct Mapping {
  int first_key = 0, last_key = 127, root_key = 60, reference_key = 60;
  double reference_hz = dsp::hz_from_key(60);
  int period_degree = 0;
  std::vector<std::optional<int>> degrees;  // Empty for one degree a key.

  std::optional<double> cents_of(int key, const Scale& scale) const {
    if (degrees.empty()) return scale.cents_of(key - root_key);
    const int size = static_cast<int>(degrees.size());
    const int periods = floor_divide(key - root_key, size);
    const auto degree = degrees[key - root_key - periods * size];
    if (!degree) return std::nullopt;
    return scale.cents_of(*degree) +
           periods * (period_degree == 0 ? scale.cents.back() : scale.cents_of(period_degree));
  }

  // A reference on a silent key lies in proportion between its sounding neighbours.
  double reference_cents(const Scale& scale) const {
    int below = reference_key, above = reference_key;
    while (!cents_of(below, scale)) --below;
    while (!cents_of(above, scale)) ++above;
    const double share = above == below ? 0 : static_cast<double>(reference_key - below) / (above - below);
    return std::lerp(*cents_of(below, scale), *cents_of(above, scale), share);
  }
};

double read_pitch(Lines& lines, const std::string& wanted) {
  const std::string word = lines.next_word(wanted);
  const auto parts = text::split(word, '/');
  const auto top = text::parse_number(parts[0]);
  const auto bottom = parts.size() == 2 ? text::parse_number(parts[1]) : 1.0;
  const bool has_point = word.find('.') != std::string::npos;
  if (top && has_point && parts.size() == 1) return *top;
  if (top && bottom && !has_point && parts.size() <= 2 && *top > 0 && *bottom > 0) {
    return 1200 * std::log2(*top / *bottom);
  }
  lines.fail(wanted + " must be cents such as 701.96 or a ratio such as 3/2, not " + text::in_quotes(word));
}

Scale read_scale(const NamedText& file) {
  Lines lines(file);
  lines.next("its description");
  const int count = lines.next_integer("the number of notes", 1, max_degrees);
  Scale scale;
  for (int i = 1; i <= count; ++i) scale.cents.push_back(read_pitch(lines, fmt::format("note {} of {}", i, count)));
  return scale;
}

Mapping read_mapping(const NamedText& file, std::vector<std::string>* warnings) {
  Lines lines(file);
  Mapping mapping;
  const int size = lines.next_integer("the size of the map", 0, max_degrees);
  mapping.first_key = lines.next_integer("the first key", 0, 127);
  mapping.last_key = lines.next_integer("the last key", mapping.first_key, 127);
  mapping.root_key = lines.next_integer("the key where the scale starts", -256, 256);
  mapping.reference_key = lines.next_integer("the reference key", -256, 256);
  const std::string hz = lines.next_word("the reference frequency");
  mapping.reference_hz = text::parse_number(hz).value_or(0);
  if (mapping.reference_hz <= 0) lines.fail("the reference frequency must be above 0 Hz, not " + text::in_quotes(hz));
  mapping.period_degree = lines.next_integer("the degree of the octave", 0, max_degrees);
  for (int i = 1; i <= size && !lines.only_remarks_left(); ++i) {
    const std::string wanted = fmt::format("entry {} of {} (x for a silent key)", i, size);
    const std::string word = lines.next_word(wanted);
    auto& degree = mapping.degrees.emplace_back();
    if (word != "x" && word != "X") degree = lines.integer(word, wanted, -max_degrees, max_degrees);
  }
  if (const auto given = std::ssize(mapping.degrees); given < size && warnings != nullptr) {
    warnings->push_back(text::located(
        {file.file},
        fmt::format("warning: the map has {} of its {} entries, so the rest of its keys are silent", given, size)));
  }
  mapping.degrees.resize(static_cast<std::size_t>(size));
  if (size > 0 && std::count(mapping.degrees.begin(), mapping.degrees.end(), std::nullopt) == size) {
    lines.fail("every key of the map is silent");
  }
  return mapping;
}

}  // namespace

Tuning parse_tuning(const NamedText& scale_file, const std::optional<NamedText>& mapping_file,
                    std::vector<std::string>* warnings) {
  const Scale scale = read_scale(scale_file);
  const Mapping mapping = mapping_file ? read_mapping(*mapping_file, warnings) : Mapping{};
  const double reference_cents = mapping.reference_cents(scale);
  Tuning tuning{};
  for (int key = mapping.first_key; key <= mapping.last_key; ++key) {
    const auto cents = mapping.cents_of(key, scale);
    const double hz = cents ? mapping.reference_hz * std::exp2((*cents - reference_cents) / 1200) : 0;
    tuning.hz[key] = std::isfinite(hz) ? hz : 0;
  }
  return tuning;
}

}  // namespace reedbar::formats
