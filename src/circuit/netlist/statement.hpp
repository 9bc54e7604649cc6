#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "circuit/netlist/value.hpp"
#include "circuit/netlist/words.hpp"

namespace reedbar::circuit {

/// A word as a value within the quantity's range. Throws text::InputError.
double value_of(const Word& word, const Quantity& quantity);

/// A knob's travel, written LOW..HIGH, or a fixed value, for which both are the same.
struct Travel {
  double from, to;
  bool moves = false;
};

/// One statement, taken apart from left to right; its `key=value` settings are taken by name.
/// What is missing, wrong or left over throws text::InputError.
class Statement {
 public:
  explicit Statement(std::span<const Word> words);

  const Word& head() const { return words_[0]; }

  /// The word that many after the next, or "".
  std::string_view peek(std::size_t ahead = 0) const;

  /// Sets the form that messages show as a reminder, such as "Rx a b VALUE".
  void expect(std::string_view form) { form_ = form; }

  Word word(std::string_view what);
  double value(const Quantity& quantity);
  Travel travel(const Quantity& quantity);
  std::optional<double> optional_value(const Quantity& quantity);

  /// The index of the choice that the next word is.
  std::size_t choice(std::span<const std::string_view> choices);

  /// Takes the next word if it is `keyword`.
  bool keyword(std::string_view keyword);
  void skip_words() { next_ = words_.size(); }

  std::optional<Word> setting(std::string_view key);

  /// Takes a setting that has no effect, and says whether it was still there. It is never suggested.
  bool discard(std::string_view key);

  /// Replaces `value` if the setting is there.
  void read(std::string_view key, const Quantity& quantity, double& value);

  std::vector<Word> untaken_keys() const;
  void finish() const;

 private:
  struct Setting {
    Word key, value;
    bool taken = false;
  };

  std::string reminder() const;
  double with_detached_unit(const Word& number, const Quantity& quantity);

  std::vector<Word> words_;
  std::vector<Setting> settings_;
  std::vector<std::string_view> known_keys_;
  std::string_view form_;
  std::size_t next_ = 1;
};

}  // namespace reedbar::circuit
