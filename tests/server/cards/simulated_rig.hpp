#pragma once

#include <algorithm>
#include <utility>

#include "server/cards/card_supervisor.hpp"
#include "support/catch.hpp"

namespace reedbar::server {

using namespace std::chrono_literals;

enum class Habit { good, busy, refuses_short_periods, refuses_all, stalls, hangs };

/// A machine on a clock of its own, whose jackd takes 0.3 s to begin or to give up.
class SimulatedRig final : public SoundSystem {
 public:
  explicit SimulatedRig(CardOptions options = {}) : options_(std::move(options)) { boot(); }

  void boot() {
    stop_jackd();
    supervisor.emplace(*this, options_, remembered_);
    nodes_changed_ = true;
  }
  void plug(const std::string& id, Habit habit = Habit::good, CardKind kind = CardKind::usb) {
    pull(id);
    cards_.push_back({.id = id, .kind = kind, .model = id, .life = ++lives_});
    habits[id] = habit;
  }
  void pull(const std::string& id) {
    std::erase_if(cards_, [&](const Card& card) { return card.id == id; });
    nodes_changed_ = true;
  }

  /// Lets time pass, and returns the card that is heard at its end.
  std::string after(Clock::duration time) {
    for (const auto end = now_ + time; now_ < end; now_ += 10ms) {
      if (nodes_changed_ || now_ >= deadline_) deadline_ = supervisor->look(now_, std::exchange(nodes_changed_, false));
      silence_ = is_heard() ? 0ms : silence_ + 10ms;
      longest_silence = std::max(longest_silence, silence_);
    }
    return is_heard() ? card_->id : "";
  }
  std::chrono::milliseconds longest_silence_in(Clock::duration time) {
    longest_silence = silence_ = 0ms;
    after(time);
    return longest_silence;
  }
  std::string problems() const {
    std::string all;
    for (const std::string& problem : supervisor->report().problems) all += problem + '\n';
    return all;
  }

  std::optional<CardSupervisor> supervisor;
  std::map<std::string, Habit> habits;
  StreamFormat format{};
  bool audio_thread_lives = true;
  std::chrono::milliseconds longest_silence{};
  int starts = 0, mixers_set = 0;

 private:
  std::vector<Card> cards() override { return cards_; }
  std::string obstacle(const Card& card) override { return habits[card.id] == Habit::busy ? "is in use" : ""; }
  void set_mixer(const Card& /*card*/) override { ++mixers_set; }
  void remember(const std::string& preference) override { remembered_ = preference; }
  void start_jackd(const Card& card, const StreamFormat& wanted) override {
    REQUIRE_FALSE(card_.has_value());
    card_ = card;
    format = wanted;
    begins_ = now_ + (habits[card.id] == Habit::hangs ? 1h : 300ms);
    audio_thread_lives = true;
    ++starts;
  }
  void stop_jackd() override { card_.reset(); }
  std::optional<std::string> jackd_ending() override {
    return now_ >= begins_ && refuses() ? std::optional<std::string>("ended: cannot set period size") : std::nullopt;
  }
  std::string position(const Card& /*card*/) override {
    return is_heard() ? std::to_string(now_.time_since_epoch().count()) : now_ >= begins_ ? "still" : "";
  }

  bool refuses() {
    const Habit habit = habits[card_->id];
    return habit == Habit::refuses_all || (habit == Habit::refuses_short_periods && format.period_frames < 512);
  }
  bool is_heard() {
    return card_ && now_ >= begins_ && audio_thread_lives && !refuses() && habits[card_->id] != Habit::stalls &&
           std::ranges::count(cards_, card_->life, &Card::life) > 0;
  }

  CardOptions options_;
  std::vector<Card> cards_;
  std::optional<Card> card_;
  std::string remembered_;
  std::uint64_t lives_ = 0;
  Clock::time_point now_{1h}, deadline_, begins_;
  std::chrono::milliseconds silence_{};
  bool nodes_changed_ = false;
};

}  // namespace reedbar::server
