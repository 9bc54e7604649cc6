#pragma once

#include <bitset>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace reedbar::stage {

/// An address pattern of OSC 1.0, with ?, *, [a-z], [!a-z] and {one,other}. No wildcard matches a slash.
class AddressPattern {
 public:
  static constexpr std::size_t max_bytes = 512;

  static bool is_pattern(std::string_view address) { return address.find_first_of("?*[{") != std::string_view::npos; }

  /// Throws text::InputError if it is too long, or leaves a bracket open.
  explicit AddressPattern(std::string_view pattern);

  /// Never backtracks: the time is at most the product of the two lengths.
  bool matches(std::string_view address) const;

 private:
  /// One of `words` if there are any; else one of `letters`, or any number of them.
  struct Piece {
    std::vector<std::string> words = {};
    std::bitset<256> letters = {};
    bool repeats = false;
  };

  static Piece take_piece(std::string_view& pattern);

  std::vector<Piece> pieces_;
};

}  // namespace reedbar::stage
