#pragma once

#include "calibration/recording.hpp"
#include "piano/player.hpp"

namespace reedbar::test {

/// A note as the preamp puts it out, with the tremolo off.
Audio preamp_output(Player& player, int key, double velocity, double seconds, const piano::ReedSettings& settings = {});

/// Writes interleaved audio as a WAV file.
void write_recording(const std::string& path, AudioView audio, int sample_rate, int channels = 1);

}  // namespace reedbar::test
