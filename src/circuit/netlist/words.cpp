#include "circuit/netlist/words.hpp"

#include <algorithm>
#include <utility>

#include "circuit/netlist/limits.hpp"
#include "text/decode.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

// Word processors and phones curl quotation marks.
constexpr std::pair<std::string_view, std::string_view> quotation_marks[] = {
    {"\"", "\""}, {"'", "'"}, {"“", "”"}, {"„", "“"}, {"‘", "’"}};

// What text pasted from a web page brings along: thin, narrow, zero-width and ideographic spaces, and a stray BOM.
constexpr std::string_view unusual_spaces[] = {"\u2009", "\u202F", "\u200B", "\u3000", "\uFEFF"};

bool is_digit(char c) { return c >= '0' && c <= '9'; }

class LineScanner {
 public:
  LineScanner(std::string_view line, int number) : line_(line), number_(number) { skip_separators(); }

  bool at_comment_line() const { return rest().starts_with('*'); }

  bool take_continuation_mark() {
    if (!rest().starts_with('+')) return false;
    advance();
    skip_separators();
    return true;
  }

  void append_words(std::vector<Word>& words) {
    while (!at_end()) {
      const bool is_title = words.size() == 1 && text::equal_ignoring_case(words[0].text, ".title");
      const Word word = take_word(is_title);
      const std::size_t most_bytes = word.text.starts_with('{') ? limits::formula_bytes : limits::word_bytes;
      if (word.text.size() > most_bytes) {
        refuse(word,
               text::in_quotes(word.text) + " is too long; the limit is " + std::to_string(most_bytes) + " bytes");
      }
      if (words.size() == limits::statement_words) {
        refuse(word, "too many words in one statement; the limit is " + std::to_string(limits::statement_words));
      }
      words.push_back(word);
      skip_separators();
    }
  }

 private:
  std::string_view rest() const { return line_.substr(at_); }

  bool at_end() const {
    return at_ == line_.size() || line_[at_] == '#' || line_[at_] == ';' || rest().starts_with("//");
  }

  bool at_separator() const {
    // A comma between digits is a decimal comma.
    if (line_[at_] == ',') return at_ == 0 || !is_digit(line_[at_ - 1]) || rest().size() < 2 || !is_digit(rest()[1]);
    return std::string_view(" \t\f\v\x1A()").find(line_[at_]) != std::string_view::npos ||
           std::ranges::any_of(unusual_spaces, [&](std::string_view space) { return rest().starts_with(space); });
  }

  void advance() {
    at_ += std::max<std::size_t>(1, text::utf8_character_length(rest()));
    ++column_;
  }

  void skip_separators() {
    while (!at_end() && at_separator()) advance();
  }

  Word take_word(bool to_end_of_line) {
    for (const auto& [opening, closing] : quotation_marks) {
      if (rest().starts_with(opening)) return take_quoted(closing);
    }
    const std::size_t start = at_;
    const int column = column_;
    const bool is_equals_sign = line_[at_] == '=';
    const std::size_t closing_brace = line_[at_] == '{' ? line_.find('}', at_) : std::string_view::npos;
    while (closing_brace != std::string_view::npos && at_ < closing_brace) advance();
    advance();
    while (!at_end() && (to_end_of_line || !(is_equals_sign || at_separator() || line_[at_] == '='))) advance();
    return {text::trimmed(line_.substr(start, at_ - start)), number_, column};
  }

  Word take_quoted(std::string_view closing) {
    Word word{{}, number_, column_};
    advance();
    const std::size_t end = line_.find(closing, at_);
    if (end == std::string_view::npos) refuse(word, "this quotation mark is never closed");
    word.text = text::trimmed(line_.substr(at_, end - at_));
    if (word.text.empty()) refuse(word, "there is nothing between these quotation marks");
    while (at_ <= end) advance();
    return word;
  }

  std::string_view line_;
  int number_;
  std::size_t at_ = 0;
  int column_ = 1;
};

}  // namespace

void refuse(const Word& word, std::string cause) {
  throw text::InputError({"", word.line, word.column}, std::move(cause));
}

std::vector<std::vector<Word>> split_statements(std::string_view text) {
  std::vector<std::vector<Word>> statements;
  int number = 0;
  for (const std::string_view line : text::split(text, '\n')) {
    LineScanner scanner(line, ++number);
    if (scanner.at_comment_line()) continue;
    if (statements.empty() || !scanner.take_continuation_mark()) statements.emplace_back();
    scanner.append_words(statements.back());
    if (statements.back().empty()) {
      statements.pop_back();
    } else if (text::equal_ignoring_case(statements.back()[0].text, ".end")) {
      statements.pop_back();
      break;
    }
  }
  return statements;
}

}  // namespace reedbar::circuit
