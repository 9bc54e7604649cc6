#include "circuit/spice/cards.hpp"

#include <algorithm>
#include <span>

#include "circuit/netlist/limits.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

constexpr std::string_view blanks = " \t\n\f\v\x1A";

bool is_blank(char c) { return blanks.find(c) != std::string_view::npos; }

bool is_name_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_';
}

std::size_t comment_start(std::string_view line) {
  bool quoted = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    const bool after_blank = i == 0 || is_blank(line[i - 1]);
    const bool is_dollar = line[i] == '$' && (i == 0 || i + 1 == line.size() || is_blank(line[i + 1]));
    quoted ^= line[i] == '"';
    if (!quoted && (line[i] == ';' || (after_blank && (is_dollar || line.substr(i).starts_with("//"))))) return i;
  }
  return line.size();
}

/// The words of one card, which may span lines.
class CardScanner {
 public:
  CardScanner(std::string_view text, int line) : text_(text), line_(line) {}

  Card scan() {
    Card card{.is_spice = true};
    for (skip(" \t\n\f\v\x1A(),"); at_ < text_.size(); skip(" \t\n\f\v\x1A(),")) {
      if (card.words.size() == limits::spice_card_words) {
        refuse(here(), "too many words in one statement; the limit is " + std::to_string(limits::spice_card_words));
      }
      const bool is_equals_sign = text_[at_] == '=';
      card.words.push_back(take(is_equals_sign ? at_ + 1 : word_end()));
      if (is_equals_sign) take_value(card);
      if (card.is(".func") || (card.is(".param") && starts_function())) take_function(card);
    }
    return card;
  }

 private:
  Word here() const { return {text_.substr(at_, 1), line_, column_}; }

  void advance() {
    if (text_[at_] == '\n') ++line_, column_ = 0;
    if ((text_[at_++] & 0xC0) != 0x80) ++column_;
  }

  void skip(std::string_view characters) {
    while (at_ < text_.size() && characters.find(text_[at_]) != std::string_view::npos) advance();
  }

  Word take(std::size_t end) {
    Word word{text_.substr(at_, end - at_), line_, column_};
    while (!word.text.empty() && (is_blank(word.text.back()) || word.text.back() == ',')) word.text.remove_suffix(1);
    if (word.text.size() > 2 && word.text[0] == '"') word.text = word.text.substr(1, word.text.size() - 2);
    while (at_ < end) advance();
    return word;
  }

  /// Just past the bracket or quotation mark that closes the one at `start`.
  std::size_t closing_of(std::size_t start) const {
    const char opening = text_[start], closing = opening == '{' ? '}' : opening == '(' ? ')' : opening;
    int depth = 1;
    for (std::size_t i = start + 1; i < text_.size(); ++i) {
      depth += text_[i] == closing ? -1 : static_cast<int>(text_[i] == opening);
      if (depth == 0) return i + 1;
    }
    refuse(here(), "a " + text::in_quotes(text_.substr(start, 1)) + " here is never closed");
  }

  std::size_t word_end() const {
    if (std::string_view("{'\"").find(text_[at_]) != std::string_view::npos) return closing_of(at_);
    std::size_t end = at_ + 1;
    while (end < text_.size()) {
      if (text_[end] == '(' && text_.substr(at_, end - at_).ends_with("Net-")) {
        end = closing_of(end);  // KiCad's Net-(C1-Pad1).
      } else if (is_blank(text_[end]) || std::string_view("(),={").find(text_[end]) != std::string_view::npos) {
        break;
      } else {
        ++end;
      }
    }
    return end;
  }

  /// Whether "name =" starts there.
  bool at_assignment(std::size_t i) const {
    const std::size_t start = i;
    while (i < text_.size() && is_name_letter(text_[i])) ++i;
    if (i == start) return false;
    const std::string_view rest = text_.substr(std::min(text_.find_first_not_of(blanks, i), text_.size()));
    return rest.starts_with('=') && !rest.starts_with("==");
  }

  /// A formula without braces may hold spaces, and then runs to the next assignment.
  std::size_t value_end(bool may_hold_spaces) const {
    std::size_t end = at_;
    while (end < text_.size() && text_[end] != ')') {
      const bool separates = is_blank(text_[end]) || text_[end] == ',';
      if (separates && (!may_hold_spaces || at_assignment(end + 1))) break;
      end = std::string_view("({'\"").find(text_[end]) != std::string_view::npos ? closing_of(end) : end + 1;
    }
    return end;
  }

  void take_value(Card& card) {
    const std::string key = card.words.size() < 2 ? "" : text::lower_case(card.words.end()[-2].text);
    const bool is_table = key == "table" || key == "tbl" || key.starts_with('{') || key.starts_with('\'');
    if (is_table) {
      card.words.pop_back();  // Its points follow as plain words.
      return;
    }
    skip(blanks);
    const bool is_formula = card.is(".param") || card.is(".params") || key == "value" ||
                            (first_word_of(card.head().text).starts_with('b') && key.size() == 1);
    const std::size_t end = value_end(is_formula);
    if (end > at_) card.words.push_back(take(end));
  }

  bool starts_function() const {
    const std::size_t bracket = text_.find_first_of("(=", at_);
    return bracket != std::string_view::npos && text_[bracket] == '(' && text_.find('=') > bracket;
  }

  /// The name and the arguments, and then the body as one word.
  void take_function(Card& card) {
    card.words[0].text = ".func";
    for (skip(" \t\n(,"); at_ < text_.size() && text_[at_] != ')'; skip(" \t\n(,")) {
      card.words.push_back(take(word_end()));
    }
    skip(" \t\n)=");
    card.words.push_back(take(text_.size()));
  }

  std::string_view text_;
  std::size_t at_ = 0;
  int line_, column_ = 1;
};

/// Leaves only what counts of a line. Returns whether a card starts on it.
bool blank_comments(std::span<char> line) {
  const std::string_view view(line.data(), line.size());
  const std::size_t first = view.find_first_not_of(blanks);
  if (first == std::string_view::npos) return false;
  if (is_reedbar_comment(view)) {
    line[first] = ' ';
    line[view.find_first_of("rR") - 1] = '.';
  }
  const std::size_t end = line[first] == '*' || line[first] == '#' ? first : comment_start(view);
  std::ranges::fill(line.subspan(end), ' ');
  if (line[first] != '+') return end > first;
  line[first] = ' ';
  return false;
}

}  // namespace

std::string first_word_of(std::string_view line) {
  line.remove_prefix(std::min(line.find_first_not_of(blanks), line.size()));
  return text::lower_case(line.substr(0, line.find_first_of(" \t\n\f\v\x1A;")));
}

bool is_reedbar_comment(std::string_view line) {
  line = text::trimmed(line);
  if (!line.starts_with('*')) return false;
  line = text::trimmed(line.substr(1));
  if (first_word_of(line) != "reedbar") return false;
  const std::string key = first_word_of(line.substr(std::string_view("reedbar").size()));
  return key == "input" || key == "output" || key == "knob" || key == "oversample";
}

std::vector<Card> split_spice_cards(std::string& deck) {
  std::vector<Card> cards;
  std::size_t card_start = std::string::npos, start = 0;
  int card_line = 0, number = 0;
  const auto close_card = [&] {
    if (card_start == std::string::npos) return;
    Card card = CardScanner(std::string_view(deck).substr(card_start, start - card_start), card_line).scan();
    if (!card.words.empty()) cards.push_back(std::move(card));
  };
  bool in_control_block = false;
  for (const std::string_view line : text::split(deck, '\n')) {
    const std::span<char> characters(deck.data() + start, line.size());
    const std::string head = first_word_of(line);
    ++number;
    if (head == ".end" && !in_control_block) break;
    if (head == ".control" || head == ".title" || in_control_block) {
      in_control_block = head == ".control" || (in_control_block && head != ".endc");
      std::ranges::fill(characters, ' ');
    } else if (blank_comments(characters)) {
      close_card();
      card_start = start;
      card_line = number;
    }
    start = std::min(start + line.size() + 1, deck.size());
  }
  close_card();
  return cards;
}

}  // namespace reedbar::circuit
