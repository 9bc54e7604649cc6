#include "server/cards/trouble.hpp"

#include <array>

namespace reedbar::server {
namespace {

// A round must leave time for the next card within 3 s of silence. A refusal takes about 0.3 s, and a stop 0.9 s.
constexpr int refusals_in_a_round = 3;
constexpr int stops_in_a_round = 2;

constexpr std::array pauses_between_rounds{std::chrono::seconds{2}, std::chrono::seconds{10}, std::chrono::seconds{60}};
constexpr std::size_t max_logged_causes = 8;

}  // namespace

bool Trouble::note(Failure failure, const std::string& cause, Clock::time_point now) {
  if (failure == Failure::refused) ++refusals_;
  if (failure == Failure::stopped) ++stops_;
  set_aside_ = failure == Failure::hung || refusals_ == refusals_in_a_round || stops_ == stops_in_a_round;
  if (set_aside_) ++lost_rounds_;
  last_failure_ = now;
  if (causes_.empty()) first_cause_ = cause;
  return causes_.size() < max_logged_causes && causes_.insert(cause).second;
}

void Trouble::forgive() {
  stops_ = 0;
  lost_rounds_ = 0;
  if (needs_safe_format()) return;
  refusals_ = 0;
  causes_.clear();
}

bool Trouble::is_worth_interrupting(bool stand_in_may_be_unheard, Clock::time_point now) const {
  return set_aside_ && (proven_ || stand_in_may_be_unheard) && lost_rounds_ <= pauses_between_rounds.size() &&
         now >= last_failure_ + pauses_between_rounds.at(lost_rounds_ - 1);
}

void Trouble::begin_round() {
  set_aside_ = false;
  refusals_ = stops_ = 0;
}

bool Trouble::needs_safe_format() const { return refusals_ == refusals_in_a_round - 1; }

}  // namespace reedbar::server
