#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "server/cards/card.hpp"

namespace reedbar::server {

/// What jack.conf says.
struct CardOptions {
  std::string card;
  int rate_hz = 48000;
  std::optional<int> period_frames, periods;
  bool set_mixer = true;
  std::vector<std::string> problems;  // A value that makes no sense is left out, and named here.
};

/// `variable` is std::getenv, or stands in for it.
CardOptions read_card_options(const std::function<const char*(const char*)>& variable);

struct StreamFormat {
  int rate_hz, period_frames, periods;

  bool operator==(const StreamFormat&) const = default;
};

/// For a card that refuses the format that was wanted.
inline constexpr StreamFormat safe_format{48000, 512, 3};

StreamFormat wanted_format(const Card& card, const CardOptions& options);

/// jackd's command line, with ALSA MIDI bridged as it is plugged in.
std::vector<std::string> jackd_command(const Card& card, const StreamFormat& format);

}  // namespace reedbar::server
