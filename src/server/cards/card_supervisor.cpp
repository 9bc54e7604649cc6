#include "server/cards/card_supervisor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "server/log.hpp"
#include "text/words.hpp"

namespace reedbar::server {
namespace {

using namespace std::chrono_literals;

// The kernel sends no event when a stream stops under a live jackd, so that alone is looked for by the clock.
constexpr auto stream_check_interval = 100ms;
constexpr auto stillness_until_stalled = 600ms;  // The longest period is under 200 ms.
constexpr auto longest_first_start = 10s;        // At boot, from a slow SD card.
constexpr auto longest_start = 2s;               // While another card could be playing.

// A loose lead is back by then, and one restart is a shorter gap than two.
constexpr auto wait_for_lost_card = 700ms;

// By then udev has granted access to a new card, and `alsactl restore` has had its way with the mixer.
constexpr auto time_to_settle = 2s;

constexpr auto play_until_forgiven = 10s;
constexpr auto retry_interval = 1s;

}  // namespace

CardSupervisor::CardSupervisor(SoundSystem& system, CardOptions options, std::string_view remembered)
    : system_(system), options_(std::move(options)), preference_(options_.card, remembered) {}

Clock::time_point CardSupervisor::look(Clock::time_point now, bool nodes_changed) {
  const bool was_running = run_.has_value();
  cards_ = preference_.sorted(system_.cards());
  dropouts_.note(cards_, now);
  const auto has_gone = [&](const auto& held) { return std::ranges::count(cards_, held.first, &Card::life) == 0; };
  std::erase_if(trouble_, has_gone);
  std::erase_if(obstacles_, has_gone);
  if (run_) watch(now);
  if (nodes_changed || (was_running && !run_) || now >= next_choice_) choose(now);
  update_report(now);
  return run_ ? now + stream_check_interval : next_choice_;
}

void CardSupervisor::watch(Clock::time_point now) {
  if (std::ranges::count(cards_, run_->card.life, &Card::life) == 0) {
    log_warning(run_->card.id + " was unplugged, or dropped out");
    system_.stop_jackd();
    lost_ = std::exchange(run_, std::nullopt)->card;
    lost_at_ = now;
    if (dropouts_.is_loose(*lost_, now)) lost_.reset();
  } else if (const auto ending = system_.jackd_ending()) {
    fail(run_->playing ? Trouble::Failure::stopped : Trouble::Failure::refused, "jackd " + *ending, now);
  } else if (const std::string position = system_.position(run_->card);
             !position.empty() && position != run_->position) {
    run_->position = position;
    note_progress(now);
  } else if (run_->playing && now > run_->last_moved + stillness_until_stalled) {
    fail(Trouble::Failure::stopped, "its audio stopped, though jackd lived", now);
  } else if (!run_->playing &&
             now > run_->started + (any_has_played_ && cards_.size() > 1 ? longest_start : longest_first_start)) {
    fail(Trouble::Failure::hung, "jackd never began to play", now);
  }
}

void CardSupervisor::note_progress(Clock::time_point now) {
  Run& run = *run_;
  Trouble& trouble = trouble_[run.card.life];
  run.last_moved = now;
  any_has_played_ = true;
  const bool begins = !std::exchange(run.playing, true);
  const bool settles = now > run.started + time_to_settle && !std::exchange(run.settled, true);
  // A card with a bad record must prove itself first, or each of its rounds would be logged.
  if (trouble.has_lost_a_round() ? settles : begins) {
    log_info(fmt::format("playing through {}, with {} periods of {} frames", run.card.id, run.format.periods,
                         run.format.period_frames));
  }
  if (settles) trouble.note_proven();
  if (settles && options_.set_mixer) system_.set_mixer(run.card);
  if (run.settled && preference_.note_playing(run.card, cards_)) system_.remember(preference_.text());
  if (now > run.started + play_until_forgiven) trouble.forgive();
}

void CardSupervisor::fail(Trouble::Failure failure, const std::string& cause, Clock::time_point now) {
  system_.stop_jackd();
  if (trouble_[run_->card.life].note(failure, cause, now)) log_warning(run_->card.id + " failed: " + cause);
  run_.reset();
}

bool CardSupervisor::is_usable(const Card& card, Clock::time_point now) {
  const std::string cause = system_.obstacle(card);
  if (cause != obstacles_[card.life].cause) {
    obstacles_[card.life] = {cause, now};
    trouble_.erase(card.life);  // It may have failed for this very reason.
  }
  return cause.empty();
}

bool CardSupervisor::is_awaiting_lost_card(Clock::time_point now) const {
  return lost_ && now < lost_at_ + wait_for_lost_card;
}

void CardSupervisor::choose(Clock::time_point now) {
  next_choice_ = now + retry_interval;
  const bool awaiting_lost_card = is_awaiting_lost_card(now);
  if (awaiting_lost_card) next_choice_ = lost_at_ + wait_for_lost_card;

  const Card *loose = nullptr, *longest_set_aside = nullptr;
  for (const Card& card : cards_) {
    if (run_ && card.life == run_->card.life) return;
    if (awaiting_lost_card && (card.model != lost_->model || card.socket != lost_->socket)) continue;
    if (!is_usable(card, now)) continue;
    const Trouble& trouble = trouble_[card.life];
    if (!trouble.is_set_aside()) {
      if (!dropouts_.is_loose(card, now)) return start(card, now);
      if (loose == nullptr) loose = &card;
    } else if (run_) {
      // A Pi always has a headphone socket or HDMI, and as a rule nothing is plugged into them.
      if (trouble.is_worth_interrupting(run_->card.kind >= CardKind::headphones, now)) return start(card, now);
    } else if (longest_set_aside == nullptr ||
               trouble.last_failure() < trouble_[longest_set_aside->life].last_failure()) {
      longest_set_aside = &card;
    }
  }
  if (loose != nullptr) return start(*loose, now);
  if (longest_set_aside != nullptr && now >= trouble_[longest_set_aside->life].last_failure() + retry_interval) {
    start(*longest_set_aside, now);
  }
}

void CardSupervisor::start(const Card& card, Clock::time_point now) {
  if (run_) {
    log_info(fmt::format("moving from {} to {}", run_->card.id, card.id));
    system_.stop_jackd();
  }
  lost_.reset();
  // The cards below this one are no longer looked at, so what stood in their way would go stale.
  for (auto below = std::ranges::find(cards_, card.life, &Card::life); below != cards_.end(); ++below) {
    obstacles_.erase(below->life);
  }
  Trouble& trouble = trouble_[card.life];
  if (trouble.is_set_aside()) trouble.begin_round();
  if (options_.set_mixer) system_.set_mixer(card);
  const StreamFormat format = trouble.needs_safe_format() ? safe_format : wanted_format(card, options_);
  system_.start_jackd(card, format);
  run_ = Run{card, format, now, now};
}

std::string CardSupervisor::summary(Clock::time_point now) {
  if (run_ && run_->playing) return "playing through " + run_->card.id;
  if (run_ && !trouble_[run_->card.life].has_lost_a_round()) return "starting jackd on " + run_->card.id;
  if (cards_.empty()) return "waiting for a sound card";
  if (is_awaiting_lost_card(now)) return "waiting for " + lost_->id + " to return";
  return "waiting for a sound card that can be used";
}

void CardSupervisor::update_report(Clock::time_point now) {
  CardReport report{.problems = options_.problems};
  const auto is_named = [&](const Card& card) { return text::equal_ignoring_case(card.id, options_.card); };
  if (!options_.card.empty() && std::ranges::none_of(cards_, is_named)) {
    report.problems.push_back(text::printable(options_.card) + ", which jack.conf names, is not plugged in");
  }
  for (const Card& card : cards_) {
    const Trouble& trouble = trouble_[card.life];
    const Obstacle& obstacle = obstacles_[card.life];
    const bool is_playing =
        run_ && card.life == run_->card.life && (trouble.has_lost_a_round() ? run_->settled : run_->playing);
    if (is_playing && run_->format != wanted_format(card, options_)) {
      report.problems.push_back(fmt::format("{} runs at {} Hz with {} periods of {} frames, after {}", card.id,
                                            safe_format.rate_hz, safe_format.periods, safe_format.period_frames,
                                            trouble.first_cause()));
    }
    if (is_playing) break;
    if (!obstacle.cause.empty() && now >= obstacle.since + time_to_settle) {
      report.problems.push_back(card.id + ' ' + obstacle.cause);
    } else if (trouble.has_lost_a_round()) {
      report.problems.push_back(fmt::format("{} is set aside: {}", card.id, trouble.first_cause()));
    }
  }
  if (run_ && run_->playing) report.playing = run_->card.id;
  report.summary = summary(now);

  for (const std::string& problem : report.problems) {
    if (std::ranges::count(report_.problems, problem) == 0) log_warning(problem);
  }
  if (cards_.empty() && report.summary != report_.summary) log_warning(report.summary);
  report_ = std::move(report);
}

}  // namespace reedbar::server
