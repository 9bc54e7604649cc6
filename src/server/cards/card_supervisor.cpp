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
constexpr auto longest_start = 10s;              // At boot, from a slow SD card.

// A loose lead is back by then, and one restart is a shorter gap than two.
constexpr auto wait_for_lost_card = 700ms;

// By then udev has granted access to a new card, and `alsactl restore` has had its way with the mixer.
constexpr auto time_to_settle = 2s;

constexpr auto play_until_forgiven = 10s;
constexpr int failures_until_set_aside = 2;
constexpr auto retry_interval = 1s;

}  // namespace

CardSupervisor::CardSupervisor(SoundSystem& system, CardOptions options, std::string_view remembered)
    : system_(system), options_(std::move(options)), preference_(options_.card, remembered) {}

Clock::time_point CardSupervisor::look(Clock::time_point now, bool nodes_changed) {
  const bool was_running = run_.has_value();
  cards_ = preference_.sorted(system_.cards());
  std::erase_if(trouble_, [&](const auto& held) { return std::ranges::count(cards_, held.first, &Card::life) == 0; });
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
  } else if (const auto ending = system_.jackd_ending()) {
    fail("jackd " + *ending, now);
  } else if (const std::string position = system_.position(run_->card);
             !position.empty() && position != run_->position) {
    run_->position = position;
    note_progress(now);
  } else if (now > run_->last_moved + (run_->playing ? stillness_until_stalled : longest_start)) {
    fail(run_->playing ? "its audio stopped, though jackd lived" : "jackd never began to play", now);
  }
}

void CardSupervisor::note_progress(Clock::time_point now) {
  Run& run = *run_;
  run.last_moved = now;
  if (!std::exchange(run.playing, true)) {
    log_info(fmt::format("playing through {}, with {} periods of {} frames", run.card.id, run.format.periods,
                         run.format.period_frames));
  }
  if (now > run.started + time_to_settle && !std::exchange(run.settled, true)) {
    if (options_.set_mixer) system_.set_mixer(run.card);
    if (preference_.note_playing(run.card)) system_.remember(preference_.text());
  }
  if (now > run.started + play_until_forgiven) trouble_[run.card.life].failures = 0;
}

void CardSupervisor::fail(const std::string& cause, Clock::time_point now) {
  system_.stop_jackd();
  Trouble& trouble = trouble_[run_->card.life];
  // A card that fails for ever is tried for ever, but must not fill the log.
  if (trouble.failures < failures_until_set_aside || cause != trouble.failure) {
    log_warning(fmt::format("{} failed: {}", run_->card.id, cause));
  }
  trouble.failure = cause;
  trouble.since = now;
  ++trouble.failures;
  // jackd does not say in any fixed way why it will not start, so the wanted format and the safe one take turns.
  if (!run_->playing) trouble.refused_format = !trouble.refused_format;
  run_.reset();
}

bool CardSupervisor::is_usable(const Card& card, Clock::time_point now) {
  Trouble& trouble = trouble_[card.life];
  const std::string obstacle = system_.obstacle(card);
  if (obstacle != trouble.obstacle) trouble = {.obstacle = obstacle, .since = now};
  return obstacle.empty();
}

void CardSupervisor::choose(Clock::time_point now) {
  next_choice_ = now + retry_interval;
  const bool awaiting_lost_card = lost_ && now < lost_at_ + wait_for_lost_card;
  if (awaiting_lost_card) next_choice_ = lost_at_ + wait_for_lost_card;

  const Card* longest_set_aside = nullptr;
  for (const Card& card : cards_) {
    if (run_ && card.life == run_->card.life) return;
    if (awaiting_lost_card && (card.model != lost_->model || card.socket != lost_->socket)) continue;
    const Trouble& trouble = trouble_[card.life];
    // Trying a card that has failed would silence the one that plays, so that waits until it is plugged in anew.
    if (run_ && trouble.failures >= failures_until_set_aside) continue;
    if (!is_usable(card, now)) continue;
    if (trouble.failures < failures_until_set_aside) return start(card, now);
    if (longest_set_aside == nullptr || trouble.since < trouble_[longest_set_aside->life].since) {
      longest_set_aside = &card;
    }
  }
  if (longest_set_aside != nullptr && now >= trouble_[longest_set_aside->life].since + retry_interval) {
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
    trouble_[below->life].obstacle.clear();
  }
  if (options_.set_mixer) system_.set_mixer(card);
  const StreamFormat format = trouble_[card.life].refused_format ? safe_format : wanted_format(card, options_);
  system_.start_jackd(card, format);
  run_ = Run{card, format, now, now};
}

std::string CardSupervisor::summary(Clock::time_point now) {
  if (run_ && run_->playing) return "playing through " + run_->card.id;
  if (run_ && trouble_[run_->card.life].failures < failures_until_set_aside) {
    return "starting jackd on " + run_->card.id;
  }
  if (cards_.empty()) return "waiting for a sound card";
  if (lost_ && now < lost_at_ + wait_for_lost_card) return "waiting for " + lost_->id + " to return";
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
    const bool is_playing = run_ && run_->playing && card.life == run_->card.life;
    if (is_playing && run_->format != wanted_format(card, options_)) {
      report.problems.push_back(fmt::format("{} has long periods, after {}", card.id, trouble.failure));
    }
    if (is_playing) break;
    if (!trouble.obstacle.empty() && now >= trouble.since + time_to_settle) {
      report.problems.push_back(card.id + ' ' + trouble.obstacle);
    } else if (trouble.failures >= failures_until_set_aside) {
      report.problems.push_back(fmt::format("{} is set aside: {}", card.id, trouble.failure));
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
