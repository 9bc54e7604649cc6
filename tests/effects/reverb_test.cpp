#include "effects/reverb.hpp"

#include <cmath>
#include <numeric>

#include "dsp/filters.hpp"
#include "effects/play_unit.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;
using effects::Reverb;
using effects::ReverbSettings;

namespace {

struct Stereo {
  Audio left, right;
};

Stereo room_response(const ReverbSettings& settings, Audio input, double sample_rate = rate) {
  const dsp::DenormalGuard guard;
  Stereo out{std::move(input), {}};
  out.right.resize(out.left.size());
  Reverb reverb(sample_rate);
  reverb.reset(settings);
  dsp::ControlClock().run(
      out.left.size(), [&] { reverb.tick(settings); },
      [&](std::size_t offset, int frames) { reverb.process(&out.left[offset], &out.right[offset], frames); });
  return out;
}

Stereo impulse_response(float decay_seconds, float size, double seconds, double sample_rate = rate) {
  return room_response({1, decay_seconds, size}, followed_by_silence({1}, seconds, sample_rate), sample_rate);
}

Audio octave_around(Audio audio, double hz, double sample_rate = rate) {
  for (int pass = 0; pass < 3; ++pass) {
    dsp::TwoPole filter(hz, 1.4, sample_rate);
    for (float& sample : audio) sample = filter.step(sample).band;
  }
  return audio;
}

/// From the slope of Schroeder's backward integral between −5 and −35 dB, as in ISO 3382.
double reverberation_seconds(const Audio& response, double sample_rate) {
  std::vector<double> remaining(response.size() + 1);
  for (std::size_t i = response.size(); i-- > 0;) remaining[i] = remaining[i + 1] + response[i] * response[i];
  const auto reaches = [&](double share) {
    return std::ranges::find_if(remaining, [&](double energy) { return energy < share * remaining[0]; });
  };
  return 2 * static_cast<double>(reaches(std::pow(10, -3.5)) - reaches(std::pow(10, -0.5))) / sample_rate;
}

/// Abel and Huang's echo density (2006): the share of samples beyond one standard deviation, over Gaussian noise's.
double echo_density(AudioView window) {
  const double deviation = rms(window);
  const auto beyond = std::ranges::count_if(window, [&](float sample) { return std::abs(sample) > deviation; });
  return static_cast<double>(beyond) / static_cast<double>(window.size()) / std::erfc(1 / std::numbers::sqrt2);
}

/// The tail from 0.2 s with its midrange decay undone, which for a perfect room is steady noise.
Audio levelled_tail(const Audio& response, double decay_seconds) {
  const AudioView tail = between(response, rate, 0.2);
  Audio levelled(tail.begin(), tail.end());
  for (std::size_t i = 0; i < levelled.size(); ++i) {
    levelled[i] *= static_cast<float>(dsp::gain_from_db(60 * static_cast<double>(i) / (rate * decay_seconds)));
  }
  return levelled;
}

/// Geometric over arithmetic mean of the power spectrum, averaged over bands of 200 Hz from 200 to 2000 Hz.
/// Noise gives 0.56, and ringing modes less.
double spectral_flatness(AudioView audio) {
  const std::vector<double> amplitudes = spectrum(audio);
  const std::size_t band_bins = (amplitudes.size() - 1) * 400 / static_cast<std::size_t>(rate);
  double sum = 0;
  for (std::size_t band = 1; band < 10; ++band) {
    double log_power = 0, power = 0;
    for (std::size_t bin = band * band_bins; bin < (band + 1) * band_bins; ++bin) {
      log_power += 2 * std::log(amplitudes[bin]) / band_bins;
      power += amplitudes[bin] * amplitudes[bin] / band_bins;
    }
    sum += std::exp(log_power) / power;
  }
  return sum / 9;
}

double correlation(AudioView a, AudioView b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.) / (rms(a) * rms(b) * static_cast<double>(a.size()));
}

}  // namespace

TEST_CASE("the room decays in the time that it is set to, and its treble sooner") {
  const auto [decay_seconds, size, sample_rate] = GENERATE(table<float, float, double>(
      {{0.5F, 0, 48000}, {1.8F, 0.5F, 44100}, {1.8F, 1, 48000}, {1.8F, 0.5F, 192000}, {8, 0.5F, 48000}}));
  const Audio response = impulse_response(decay_seconds, size, decay_seconds, sample_rate).left;
  const double middle_seconds = reverberation_seconds(octave_around(response, 500, sample_rate), sample_rate);
  CAPTURE(decay_seconds, size, sample_rate);
  CHECK_THAT(middle_seconds, WithinRel(double{decay_seconds}, 0.1));
  CHECK(reverberation_seconds(octave_around(response, 4000, sample_rate), sample_rate) < 0.7 * middle_seconds);
}

TEST_CASE("the room's echoes are as dense as noise from 100 ms on") {
  const float size = GENERATE(0.F, 0.5F, 1.F);
  const Stereo response = impulse_response(1.8F, size, 0.7);
  for (int step = 0; step < 8; ++step) {
    const double seconds = 0.1 + 0.05 * step;
    CAPTURE(size, seconds);
    CHECK(echo_density(between(response.left, rate, seconds, seconds + 0.05)) > 0.85);
    CHECK(echo_density(between(response.right, rate, seconds, seconds + 0.05)) > 0.85);
  }
}

TEST_CASE("the tail neither rings nor flutters", "[long]") {
  const auto [decay_seconds, size] = GENERATE(table<float, float>({{1.8F, 0}, {1.8F, 0.5F}, {8, 0}, {8, 1}}));
  const Audio tail = levelled_tail(impulse_response(decay_seconds, size, 1.6).left, decay_seconds);
  CAPTURE(decay_seconds, size);
  // The window hears about a fifth of a second at a time, as the ear does.
  for (const double seconds : {0., 0.6}) CHECK(spectral_flatness(between(tail, rate, seconds, seconds + 0.7)) > 0.5);

  // A flutter is a repeat: the tail would resemble itself 5 to 150 ms later.
  const AudioView window = between(tail, rate, 0, 0.25);
  double strongest_repeat = 0;
  for (std::size_t lag = 240; lag < 7200; ++lag) {
    strongest_repeat = std::max(strongest_repeat, std::abs(correlation(window, {&tail[lag], window.size()})));
  }
  CHECK(strongest_repeat < 0.2);
}

TEST_CASE("those measures catch a room that does ring") {
  Audio combed = noise(1, 0.03, rate);
  const std::size_t period = combed.size();
  combed = followed_by_silence(combed, 0.7);
  for (std::size_t i = period; i < combed.size(); ++i) combed[i] = combed[i - period];
  CHECK(spectral_flatness(combed) < 0.2);
  CHECK(spectral_flatness(noise(1, 0.7, rate)) > 0.5);
  CHECK(echo_density(followed_by_silence({1, -1}, 0.05)) < 0.1);
}

TEST_CASE("the two sides are equally loud and unrelated") {
  const Stereo response = impulse_response(1.8F, GENERATE(0.F, 0.5F, 1.F), 1);
  CHECK_THAT(db(rms(response.left) / rms(response.right)), WithinAbs(0, 0.5));
  CHECK(std::abs(correlation(response.left, response.right)) < 0.15);
}

TEST_CASE("no setting of the room changes the midrange's loudness by 2 dB", "[long]") {
  const ReverbSettings settings{GENERATE(0.3F, 1.F), GENERATE(0.3F, 4.F), GENERATE(0.F, 1.F)};
  const Audio input = octave_around(noise(0.3, 3, rate), 500);
  const Audio out = room_response(settings, input).left;
  CAPTURE(settings.mix, settings.decay_seconds, settings.size);
  CHECK_THAT(db(rms(between(out, rate, 1)) / rms(between(input, rate, 1))), WithinAbs(0, 2));
}

TEST_CASE("a room that is switched off and on again holds nothing from before") {
  Reverb reverb(rate);
  Audio audio = followed_by_silence(noise(0.5, 0.1, rate), 0.6);
  const auto settings_at = [](std::size_t frame) {
    return ReverbSettings{.mix = frame > 0.15 * rate && frame < 0.4 * rate ? 0 : 0.5F, .decay_seconds = 8};
  };
  play_in_place(reverb, settings_at, audio);
  CHECK(peak(between(audio, rate, 0.11, 0.15)) > 0.01);
  CHECK(peak(between(audio, rate, 0.35)) == 0);
}
