#pragma once

#include <limits>
#include <span>
#include <vector>

// Test signals, and measurements in physical units. Decibels are relative to an amplitude of 1.
namespace reedbar::test {

/// The sample rate of tests that need no other.
inline constexpr double rate = 48000;

using Audio = std::vector<float>;
using AudioView = std::span<const float>;

Audio sine(double hz, double amplitude, double seconds, double sample_rate);

/// Uniform white noise, the same on every machine.
Audio noise(double amplitude, double seconds, double sample_rate, unsigned seed = 1);

AudioView between(AudioView audio, double sample_rate, double from_seconds,
                  double to_seconds = std::numeric_limits<double>::infinity());

/// Never below −300.
double db(double amplitude);

bool all_finite(AudioView audio);

/// NaN if any sample is, so that every bound on it fails.
double peak(AudioView audio);
double rms(AudioView audio);

/// The RMS of `audio − reference`, in dB relative to the reference's.
double difference_db(AudioView audio, AudioView reference);

/// The peak amplitude of the partial at `hz`, through a window whose sidelobes are under −180 dB. Its neighbours
/// must be at least 8 / duration Hz away.
double amplitude_at(AudioView audio, double hz, double sample_rate);

/// The frequency of the strongest partial within a semitone of `near_hz`.
double frequency_near(AudioView audio, double near_hz, double sample_rate);

/// Peak amplitudes through the same window, from 0 Hz to Nyquist, of the longest power of two that `audio` starts with.
std::vector<double> spectrum(AudioView audio);

/// The strongest partial from 20 Hz to 20 kHz that is no harmonic of `fundamental_hz`, in dB relative to the strongest
/// one that is.
double alias_db(AudioView audio, double fundamental_hz, double sample_rate);

/// The largest third difference. A step or kink stands far above a smooth tone in it, so it measures clicks.
double roughness(AudioView audio);

}  // namespace reedbar::test
