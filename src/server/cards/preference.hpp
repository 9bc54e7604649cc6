#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "server/cards/card.hpp"

namespace reedbar::server {

/// Which card is best: the one that jack.conf names, then by kind, then the one that first played on this rig. So a
/// card that stands in for another gives way when the other returns, in this boot or a later one.
class CardPreference {
 public:
  /// `remembered` is an earlier text(); lines that make no sense are passed over.
  CardPreference(std::string named_card, std::string_view remembered);

  /// Best first.
  std::vector<Card> sorted(std::vector<Card> cards) const;

  /// Returns whether text() has changed.
  bool note_playing(const Card& card);
  std::string text() const;

 private:
  struct Known {
    std::string model, socket;
  };

  std::string named_card_;
  std::vector<Known> known_;  // In the order of their first playing.
};

}  // namespace reedbar::server
