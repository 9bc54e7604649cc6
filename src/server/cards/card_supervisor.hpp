#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "server/cards/dropouts.hpp"
#include "server/cards/options.hpp"
#include "server/cards/preference.hpp"
#include "server/cards/report.hpp"
#include "server/cards/trouble.hpp"
#include "server/timing.hpp"

namespace reedbar::server {

/// All that the supervisor asks of the machine.
class SoundSystem {
 public:
  virtual ~SoundSystem() = default;

  virtual std::vector<Card> cards() = 0;

  /// As obstacle_to_playing().
  virtual std::string obstacle(const Card& card) = 0;
  virtual void set_mixer(const Card& card) = 0;
  virtual void remember(const std::string& preference) = 0;

  virtual void start_jackd(const Card& card, const StreamFormat& format) = 0;

  /// Returns once it has gone.
  virtual void stop_jackd() = 0;

  /// How it ended, if it has.
  virtual std::optional<std::string> jackd_ending() = 0;

  /// As stream_position().
  virtual std::string position(const Card& card) = 0;
};

/// Keeps jackd playing on the best card that works.
class CardSupervisor {
 public:
  CardSupervisor(SoundSystem& system, CardOptions options, std::string_view remembered);

  /// Call it at once when a device node or jackd has changed, and otherwise by the time that it returns.
  Clock::time_point look(Clock::time_point now, bool nodes_changed);

  const CardReport& report() const { return report_; }

 private:
  /// One life of jackd.
  struct Run {
    Card card;
    StreamFormat format;
    Clock::time_point started, last_moved;
    std::string position;
    bool playing = false;
    bool settled = false;
  };

  struct Obstacle {
    std::string cause;
    Clock::time_point since;
  };

  void watch(Clock::time_point now);
  void note_progress(Clock::time_point now);
  void fail(Trouble::Failure failure, const std::string& cause, Clock::time_point now);
  bool is_awaiting_lost_card(Clock::time_point now) const;
  void choose(Clock::time_point now);
  bool is_usable(const Card& card, Clock::time_point now);
  void start(const Card& card, Clock::time_point now);
  std::string summary(Clock::time_point now);
  void update_report(Clock::time_point now);

  SoundSystem& system_;
  CardOptions options_;
  CardPreference preference_;
  Dropouts dropouts_;
  std::vector<Card> cards_;                   // Best first.
  std::map<std::uint64_t, Trouble> trouble_;  // By Card::life, as are the obstacles.
  std::map<std::uint64_t, Obstacle> obstacles_;
  bool any_has_played_ = false;
  std::optional<Run> run_;
  std::optional<Card> lost_;  // The card that was playing, while its return is waited for.
  Clock::time_point lost_at_, next_choice_{};
  CardReport report_;
};

}  // namespace reedbar::server
