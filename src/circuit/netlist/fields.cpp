#include "circuit/netlist/fields.hpp"

#include <algorithm>

#include "circuit/spice/number.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using text::in_quotes;

// Starting conditions, drift with heat, noise, ratings and layout.
constexpr std::string_view inaudible_fields =
    "ad as dtemp ic irms ipk mfg noiseless noisy nrd nrs off on pd pn ps pwr tc tc1 tc2 temp tol type v";

bool is_inaudible_field(std::string_view word) {
  return std::ranges::count(text::split(inaudible_fields, ' '), text::lower_case(word)) > 0;
}

}  // namespace

Fields::Fields(const Card& card, Scope& scope) : card_(card), scope_(scope) {
  const std::vector<Word>& words = card.words;
  for (std::size_t i = 1; i < words.size(); ++i) {
    if (words[i].text == "=") refuse(words[i], "this '=' has no setting's name before it");
    if (i + 1 < words.size() && words[i + 1].text == "=") {
      if (i + 2 == words.size()) refuse(words[i], in_quotes(words[i].text) + " has no value after its '='");
      Word key = words[i];
      if (text::lower_case(key.text).starts_with("params:")) key.text.remove_prefix(key.text.find(':') + 1);
      add_setting(key, words[i + 2]);
      i += 2;
      // The further values of tc=1,2 and ic=1,2.
      while (is_inaudible_field(key.text) && i + 1 < words.size() && parse_spice_number(words[i + 1].text)) ++i;
    } else if (!text::equal_ignoring_case(words[i].text, "params:")) {
      words_.push_back(words[i]);
    }
  }
}

std::string_view Fields::peek(std::size_t ahead) const {
  return ahead < words_left() ? words_[next_ + ahead].text : "";
}

bool Fields::at_number() {
  return peek().find_first_of("0123456789.+-{'") == 0 || (!at_end() && scope_.named(text::lower_case(peek())));
}

bool Fields::keyword(std::string_view keyword) {
  if (!text::equal_ignoring_case(peek(), keyword)) return false;
  ++next_;
  return true;
}

Label Fields::label() const { return draft().label(head()); }

Word Fields::word(std::string_view what) {
  if (at_end()) {
    refuse(head(), in_quotes(head().text) + " lacks " + std::string(what) +
                       (form_.empty() ? "" : "; the form is " + std::string(form_)));
  }
  return words_[next_++];
}

std::optional<Word> Fields::setting(const std::string& key) {
  const auto found = settings_.find(key);
  if (found == settings_.end()) return std::nullopt;
  found->second.taken = true;
  return found->second.value;
}

std::optional<double> Fields::number_setting(const std::string& key) {
  const auto value = setting(key);
  return value ? std::optional(scope_.number(*value, is_spice())) : std::nullopt;
}

void Fields::add_setting(const Word& key, const Word& value) { settings_[text::lower_case(key.text)] = {key, value}; }

void Fields::finish() {
  const auto complain = [&](const Word& word, const std::string& message) {
    if (!is_spice()) refuse(word, message + "; the form is " + std::string(form_));
    if (!is_inaudible_field(word.text)) draft().warn_once(word, message + ", and is ignored");
  };
  for (; !at_end(); ++next_) complain(words_[next_], in_quotes(peek()) + " is one word too many");
  for (const auto& [key, setting] : settings_) {
    if (!setting.taken) complain(setting.key, "the setting " + in_quotes(key) + " is unknown");
  }
}

double checked_value(double value, const Quantity& quantity, const Word& place) {
  return value_of({exact_text(value), place.line, place.column}, quantity);
}

}  // namespace reedbar::circuit
