#include "piano/player.hpp"

#include <numeric>

#include "dsp/units.hpp"

namespace reedbar::test {

Player::Player(const piano::ReedSettings& settings, double rate, const piano::Voicing& voicing)
    : sample_rate(rate), bar(rate, voicing) {
  bar.reset(settings);
}

Audio Player::play(double seconds) {
  Audio audio(static_cast<std::size_t>(seconds * sample_rate));
  bar.process(audio.data(), static_cast<int>(audio.size()));
  heard.insert(heard.end(), audio.begin(), audio.end());
  return audio;
}

Audio Player::note(int key, double velocity, double seconds, const piano::ReedSettings& settings) {
  heard.clear();
  bar.reset(settings);
  bar.press(key, static_cast<float>(velocity / 127), 0);
  return play(seconds);
}

double drop_db(AudioView earlier, AudioView later, double hz, double sample_rate) {
  return db(amplitude_at(earlier, hz, sample_rate) / amplitude_at(later, hz, sample_rate));
}

double brightness_hz(AudioView audio, double sample_rate) {
  Audio slope(audio.size());
  std::adjacent_difference(audio.begin(), audio.end(), slope.begin());
  return rms(AudioView(slope).subspan(1)) / rms(audio) * sample_rate / dsp::two_pi;
}

}  // namespace reedbar::test
