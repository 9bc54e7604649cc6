#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "server/cards/card.hpp"

namespace reedbar::server {

/// Which card is best: the one that jack.conf names, and then by kind. When two of a kind first meet, the one that was
/// in use wins, and that is remembered. So a keyboard with USB audio never takes over from an interface, and if it has
/// stood in it gives way again, in this boot or a later one.
class CardPreference {
 public:
  /// `remembered` is an earlier text(); lines that make no sense are passed over.
  CardPreference(std::string named_card, std::string_view remembered);

  /// Best first.
  std::vector<Card> sorted(std::vector<Card> cards) const;

  /// `present` is as sorted(). Returns whether text() has changed.
  bool note_playing(const Card& card, const std::vector<Card>& present);
  std::string text() const;

 private:
  struct Known {
    std::string model, socket;
  };

  std::string named_card_;
  std::vector<Known> known_;  // Those that have won, the earliest first.
  std::string usual_model_;   // Of the first card that played in this boot, or until then in the one before.
  bool usual_is_of_this_boot_ = false;
};

}  // namespace reedbar::server
