#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "server/cards/card.hpp"
#include "server/timing.hpp"

namespace reedbar::server {

/// Tells a loose lead from a card that was unplugged once. It follows each card in its socket from life to life.
class Dropouts {
 public:
  void note(const std::vector<Card>& present, Clock::time_point now);

  /// It has gone twice in quick succession, and has not yet stayed for long enough to be trusted again.
  bool is_loose(const Card& card, Clock::time_point now) const;

 private:
  struct Lead {
    std::optional<std::uint64_t> life;  // Nothing while the card is away.
    Clock::time_point came;
    std::optional<Clock::time_point> went;
    bool went_twice = false;
  };

  std::map<std::string, Lead> leads_;
};

}  // namespace reedbar::server
