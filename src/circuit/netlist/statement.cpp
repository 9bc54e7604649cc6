#include "circuit/netlist/statement.hpp"

#include <algorithm>
#include <utility>

#include "text/numbers.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using text::equal_ignoring_case;
using text::in_quotes;

std::string spelling_advice(std::string_view word, const Quantity& quantity) {
  if (word.find(',') != std::string_view::npos) return ": the comma is ambiguous, so write 4.7k or 4700";
  for (const std::string_view unit : {"Ω", "F", "H", "V", "A", "s", "Hz"}) {
    if (unit != quantity.unit && parse_value(word, unit)) return ": it is in " + std::string(unit);
  }
  return "";
}

// Whether `word` is only a prefix or a unit, as in "10 kΩ".
bool is_detached_unit(std::string_view word, std::string_view unit) {
  return !word.empty() && word.find_first_of("0123456789.,") == std::string_view::npos &&
         parse_value("1" + std::string(word), unit);
}

}  // namespace

double value_of(const Word& word, const Quantity& quantity) {
  const std::string noun(quantity.noun);
  const auto value = parse_value(word.text, quantity.unit);
  if (!value) refuse(word, in_quotes(word.text) + " is not " + noun + spelling_advice(word.text, quantity));
  if (*value >= quantity.least && *value <= quantity.most) return *value;
  const bool mega = word.text.find('M') != std::string_view::npos && *value > quantity.most;
  refuse(word, in_quotes(word.text) + " is out of range: the limits for " + noun + " are " +
                   with_unit(quantity.least, quantity.unit) + " and " + with_unit(quantity.most, quantity.unit) +
                   (mega ? " (M is mega, and m is milli)" : ""));
}

Statement::Statement(std::span<const Word> words) {
  const auto is_equals_sign = [&](std::size_t i) { return i < words.size() && words[i].text == "="; };
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (is_equals_sign(i)) refuse(words[i], "this '=' has no setting's name before it");
    if (i == 0 || !is_equals_sign(i + 1)) {
      words_.push_back(words[i]);
      continue;
    }
    const Word& key = words[i];
    if (i + 2 == words.size() || is_equals_sign(i + 2) || is_equals_sign(i + 3)) {
      refuse(key, in_quotes(key.text) + " has no value after its '='");
    }
    for (const Setting& earlier : settings_) {
      if (equal_ignoring_case(earlier.key.text, key.text)) refuse(key, in_quotes(key.text) + " is set twice");
    }
    settings_.push_back({key, words[i + 2]});
    i += 2;
  }
}

std::string_view Statement::peek(std::size_t ahead) const {
  return next_ + ahead < words_.size() ? words_[next_ + ahead].text : "";
}

std::string Statement::reminder() const { return form_.empty() ? "" : "; the form is " + std::string(form_); }

Word Statement::word(std::string_view what) {
  if (next_ == words_.size()) refuse(head(), in_quotes(head().text) + " lacks " + std::string(what) + reminder());
  return words_[next_++];
}

double Statement::with_detached_unit(const Word& number, const Quantity& quantity) {
  if (!parse_value(number.text, quantity.unit) || !is_detached_unit(peek(), quantity.unit)) {
    return value_of(number, quantity);
  }
  const std::string joined = std::string(number.text).append(peek());
  if (!parse_value(joined, quantity.unit)) return value_of(number, quantity);
  ++next_;
  return value_of({joined, number.line, number.column}, quantity);
}

double Statement::value(const Quantity& quantity) { return with_detached_unit(word(quantity.noun), quantity); }

Travel Statement::travel(const Quantity& quantity) {
  const Word both = word(quantity.noun);
  const std::size_t dots = both.text.find("..");
  if (dots == std::string_view::npos) {
    const double fixed = with_detached_unit(both, quantity);
    return {fixed, fixed};
  }
  return {value_of({both.text.substr(0, dots), both.line, both.column}, quantity),
          value_of({both.text.substr(dots + 2), both.line, both.column}, quantity), true};
}

std::optional<double> Statement::optional_value(const Quantity& quantity) {
  const bool numeric = peek().find_first_of("0123456789.+-") == 0 || parse_value(peek(), quantity.unit);
  return numeric ? std::optional(value(quantity)) : std::nullopt;
}

std::size_t Statement::choice(std::span<const std::string_view> choices) {
  std::string list;
  for (std::size_t i = 0; i < choices.size(); ++i) {
    if (keyword(choices[i])) return i;
    list.append(i == 0 ? "" : i + 1 == choices.size() ? " or " : ", ").append(choices[i]);
  }
  const Word wrong = word(list);
  const bool numeric = text::parse_number(wrong.text).has_value();
  refuse(wrong, in_quotes(wrong.text) + " is not " + list + (numeric ? "" : text::suggestion(wrong.text, choices)));
}

bool Statement::keyword(std::string_view keyword) {
  if (!equal_ignoring_case(peek(), keyword)) return false;
  ++next_;
  return true;
}

std::optional<Word> Statement::setting(std::string_view key) {
  known_keys_.push_back(key);
  const auto found = std::ranges::find_if(settings_, [&](auto& one) { return equal_ignoring_case(one.key.text, key); });
  if (found == settings_.end()) return std::nullopt;
  found->taken = true;
  return found->value;
}

bool Statement::discard(std::string_view key) {
  const auto found = std::ranges::find_if(settings_, [&](auto& one) { return equal_ignoring_case(one.key.text, key); });
  return found != settings_.end() && !std::exchange(found->taken, true);
}

void Statement::read(std::string_view key, const Quantity& quantity, double& value) {
  if (const auto given = setting(key)) value = value_of(*given, quantity);
}

std::vector<Word> Statement::untaken_keys() const {
  std::vector<Word> keys;
  for (const Setting& setting : settings_) {
    if (!setting.taken) keys.push_back(setting.key);
  }
  return keys;
}

void Statement::finish() const {
  if (next_ < words_.size()) refuse(words_[next_], in_quotes(peek()) + " is one word too many" + reminder());
  for (const Setting& setting : settings_) {
    if (setting.taken) continue;
    const std::string advice = text::suggestion(setting.key.text, known_keys_);
    refuse(setting.key, "unknown setting " + in_quotes(setting.key.text) + (advice.empty() ? reminder() : advice));
  }
}

}  // namespace reedbar::circuit
