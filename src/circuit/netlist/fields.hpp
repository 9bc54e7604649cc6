#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "circuit/netlist/scope.hpp"

namespace reedbar::circuit {

/// A card taken apart from left to right within its scope, so that any value may be a formula. It serves SPICE, and
/// the parts that our own language has in SPICE's form. What is missing or wrong throws text::InputError.
class Fields {
 public:
  struct Setting {
    Word key, value;
    bool taken = false;
  };

  Fields(const Card& card, Scope& scope);

  const Word& head() const { return card_.head(); }
  bool is_spice() const { return card_.is_spice; }
  Scope& scope() const { return scope_; }
  Draft& draft() const { return scope_.draft(); }
  Circuit& circuit() const { return scope_.draft().circuit; }
  const std::map<std::string, Setting>& settings() const { return settings_; }

  /// Sets the form that messages show as a reminder.
  void expect(std::string_view form) { form_ = form; }

  std::size_t words_left() const { return words_.size() - next_; }
  bool at_end() const { return next_ == words_.size(); }
  std::string_view peek(std::size_t ahead = 0) const;
  bool at_number();
  bool keyword(std::string_view keyword);

  /// Claims the part's name.
  Label label() const;

  Word word(std::string_view what);
  Node node() { return scope_.node(word("a node"), is_spice()); }
  Expression formula(std::string_view what) { return scope_.formula(word(what), is_spice()); }
  double number(std::string_view what) { return scope_.number(word(what), is_spice()); }

  /// Keys are in lower case.
  std::optional<Word> setting(const std::string& key);
  std::optional<double> number_setting(const std::string& key);
  void add_setting(const Word& key, const Word& value);

  /// What is left over is refused in our own language, and warned of in SPICE.
  void finish();

 private:
  const Card& card_;
  Scope& scope_;
  std::vector<Word> words_;
  std::map<std::string, Setting> settings_;
  std::string_view form_;
  std::size_t next_ = 0;
};

/// Refuses a value outside the quantity's range.
double checked_value(double value, const Quantity& quantity, const Word& place);

}  // namespace reedbar::circuit
