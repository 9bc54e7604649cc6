#pragma once

#include <chrono>
#include <string>
#include <string_view>
#include <vector>

#include "server/net/ip_address.hpp"
#include "server/timing.hpp"

namespace reedbar::server::web {

/// Judges PINs, and makes guessing slow. One thread only.
class PinGate {
 public:
  /// Wrong guesses come in a burst, and after it one at a time.
  struct Allowance {
    int burst;
    std::chrono::seconds interval;
  };
  static constexpr Allowance for_each_host{5, std::chrono::seconds(30)};
  /// Against a guesser who changes address: half of all six-digit PINs take 58 days.
  static constexpr Allowance for_all_strangers{20, std::chrono::seconds(10)};

  struct Verdict {
    bool admitted;
    std::chrono::seconds wait;  // If not 0, the guess was not looked at.
  };

  /// An empty PIN admits nobody.
  explicit PinGate(std::string pin) : pin_(std::move(pin)) {}

  /// 127.0.0.1 and ::1 need no PIN.
  static bool is_exempt(const IpAddress& host);

  Verdict attempt(const IpAddress& host, std::string_view guess, Clock::time_point now);

 private:
  struct Record {
    IpAddress host;
    Clock::time_point forgiven_at;  // When its whole burst is back.
    bool known;                     // It has given the PIN, so strangers' guesses do not lock it out.
  };

  Record& record_of(const IpAddress& host, Clock::time_point now);

  std::string pin_;
  std::vector<Record> records_;
  Clock::time_point strangers_forgiven_at_;
};

}  // namespace reedbar::server::web
