#pragma once

#include <set>
#include <string>

#include "server/timing.hpp"

namespace reedbar::server {

/// What is held against one life of a card. jackd is tried on it in rounds, and between two the card is set aside.
class Trouble {
 public:
  enum class Failure { refused, hung, stopped };

  /// Returns whether that cause is news. A card that fails for ever must not fill the log.
  bool note(Failure failure, const std::string& cause, Clock::time_point now);
  void note_proven() { proven_ = true; }

  /// After a good while of playing.
  void forgive();

  bool is_set_aside() const { return set_aside_; }
  bool has_lost_a_round() const { return lost_rounds_ > 0; }
  Clock::time_point last_failure() const { return last_failure_; }
  const std::string& first_cause() const { return first_cause_; }

  /// Whether another round is worth the gap that it makes in the sound of a stand-in.
  bool is_worth_interrupting(bool stand_in_may_be_unheard, Clock::time_point now) const;
  void begin_round();

  /// jackd does not say in any fixed way why it will not start, so a round's last try takes the safe format.
  bool needs_safe_format() const;

 private:
  std::set<std::string> causes_;
  std::string first_cause_;
  Clock::time_point last_failure_;
  int refusals_ = 0, stops_ = 0;  // In this round.
  std::size_t lost_rounds_ = 0;
  bool set_aside_ = false;
  bool proven_ = false;
};

}  // namespace reedbar::server
