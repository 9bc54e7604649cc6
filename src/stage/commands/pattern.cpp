#include "stage/commands/pattern.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::stage {
namespace {

// What stands between the bracket at the front and its partner.
std::string_view take_bracketed(std::string_view& pattern, char closing) {
  const std::size_t end = pattern.find(closing);
  if (end == std::string_view::npos) throw text::InputError(fmt::format("the pattern lacks a '{}'", closing));
  const std::string_view inside = pattern.substr(1, end - 1);
  pattern.remove_prefix(end + 1);
  return inside;
}

std::bitset<256> letter_set(std::string_view list) {
  const bool negated = list.starts_with('!');
  std::bitset<256> letters;
  for (std::size_t i = negated ? 1 : 0; i < list.size(); ++i) {
    const std::size_t first = static_cast<unsigned char>(list[i]);
    if (i + 2 < list.size() && list[i + 1] == '-') i += 2;
    for (std::size_t letter = first; letter <= static_cast<unsigned char>(list[i]); ++letter) letters.set(letter);
  }
  return (negated ? ~letters : letters).reset('/');
}

}  // namespace

AddressPattern::AddressPattern(std::string_view pattern) {
  if (pattern.size() > max_bytes) throw text::InputError(fmt::format("a pattern has at most {} bytes", max_bytes));
  while (!pattern.empty()) pieces_.push_back(take_piece(pattern));
}

bool AddressPattern::matches(std::string_view address) const {
  // The lengths of the address's beginnings that the pieces so far can stand for.
  std::vector<char> reached(address.size() + 1), next(reached.size());
  reached[0] = 1;
  for (const Piece& piece : pieces_) {
    std::ranges::fill(next, 0);
    for (std::size_t at = 0; at <= address.size(); ++at) {
      if (reached[at] == 0) continue;
      for (const std::string& word : piece.words) {
        if (address.substr(at).starts_with(word)) next[at + word.size()] = 1;
      }
      if (piece.repeats) next[at] = 1;
      if (at < address.size() && piece.letters[static_cast<unsigned char>(address[at])]) {
        (piece.repeats ? reached : next)[at + 1] = 1;
      }
    }
    reached.swap(next);
    if (std::ranges::find(reached, 1) == reached.end()) return false;
  }
  return reached.back() != 0;
}

AddressPattern::Piece AddressPattern::take_piece(std::string_view& pattern) {
  const char first = pattern.front();
  if (first == '[') return {.letters = letter_set(take_bracketed(pattern, ']'))};
  if (first == '{') {
    const auto words = text::split(take_bracketed(pattern, '}'), ',');
    return {.words = {words.begin(), words.end()}};
  }
  if (first == '?' || first == '*') {
    pattern.remove_prefix(first == '?' ? 1 : std::min(pattern.find_first_not_of('*'), pattern.size()));
    return {.letters = letter_set("!"), .repeats = first == '*'};
  }
  const std::string word(pattern.substr(0, pattern.find_first_of("?*[{")));
  pattern.remove_prefix(word.size());
  return {.words = {word}};
}

}  // namespace reedbar::stage
