#pragma once

#include <optional>
#include <string>
#include <vector>

#include "server/cards/card.hpp"

// What only opening a card can tell or do. Each call closes it again.
namespace reedbar::server {

/// Why jackd could not play through that ALSA device now, as the end of a sentence about the card; "" if it could.
std::string obstacle_to_playing(const std::string& alsa_name);

struct MixerLevel {
  std::string control;
  std::optional<double> db;  // Nothing if the card does not say.
  bool muted = false;
};

/// The card's playback controls. Those that mix an input into the output are left out: raising one could howl.
std::vector<MixerLevel> playback_levels(const Card& card);

/// Unmutes those controls and sets them to 0 dB, or as near below as they go. ALSA starts many at −20 dB.
void set_playback_to_unity(const Card& card);

/// "PCM at 0.0 dB, Speaker muted"
std::string describe(const std::vector<MixerLevel>& levels);

}  // namespace reedbar::server
