#pragma once

#include <array>
#include <bit>
#include <span>

#include "dsp/isa.hpp"
#include "piano/beam.hpp"
#include "piano/pickup.hpp"

// The vibration of a reed, a stretch of frames at a time. Vector lanes hold consecutive frames of one reed, so every
// vector is full however many reeds sound, and each reed drops its own modes as they die. For the audio thread.
namespace reedbar::piano {

inline constexpr int stretch_frames = 32;

/// Each half fills one line of the cache.
struct alignas(64) Stretch : std::array<float, stretch_frames> {};

struct Phasor {
  double re = 0;
  double im = 0;

  Phasor operator+(Phasor other) const noexcept { return {re + other.re, im + other.im}; }
  Phasor operator-(Phasor other) const noexcept { return {re - other.re, im - other.im}; }
  Phasor operator*(double gain) const noexcept { return {re * gain, im * gain}; }
  Phasor operator*(Phasor by) const noexcept { return {re * by.re - im * by.im, re * by.im + im * by.re}; }
  double norm() const noexcept { return re * re + im * im; }
};

/// A decaying sine: a phasor that turns once a stretch, and tables that fill in the frames between.
/// At frame n its displacement is Im((ring + blow · onset) · e^(iωn)) · (1 − fade · n).
struct Mode {
  Stretch sine{};
  Stretch cosine{};
  Phasor turn;
  Phasor ring;
  Phasor blow;
  double radians_per_frame = 0;
  float fade = 0;

  /// The phasor of a sine that rises through zero at `frame`.
  Phasor rising_at(int frame) const noexcept { return {cosine[frame], -sine[frame]}; }
  float envelope_at(int frame) const noexcept { return 1 - fade * static_cast<float>(frame); }

  /// That phasor a stretch later. Compilers do not find the two-lane form by themselves.
  Phasor advanced(Phasor phasor) const noexcept {
    using Pair = double __attribute__((vector_size(16)));
    const Pair now = std::bit_cast<Pair>(phasor), across = {-phasor.im, phasor.re};
    return std::bit_cast<Phasor>((now * turn.re + across * turn.im) * (1 - double{fade} * stretch_frames));
  }
};

/// The fade that loses `nepers` over a stretch. The series stands in for exp, and stays in range for any loss.
inline float fade_for(float nepers) noexcept {
  const float growth = nepers * (1 + nepers * (0.5F + nepers * (1.0F / 6)));
  return growth / ((1 + growth) * stretch_frames);
}

struct Motion {
  int live_modes = 0;
  float gain = 0;

  /// While the hammer is on the reed, the blow and the change of gain come in by the onset: 3p² − 2p³, as the
  /// progress p goes from 0 to 1.
  bool struck = false;
  float progress = 0;  // At the stretch's first frame; negative if the blow comes later.
  float progress_per_frame = 0;
  float gain_change = 0;

  const float* noise = nullptr;  // A stretch of displacement to add, if any.
  float noise_level = 0;

  std::array<Mode, mode_count> modes;
};

/// Adds `weight` times the reed's change of capacitance.
template <dsp::Isa>
void add_capacitance(const Motion& motion, const PickupCurve& curve, float weight, Stretch& sum) noexcept;

/// Writes the sum of the modes' displacements.
template <dsp::Isa>
void write_displacement(const Mode* modes, int count, Stretch& sum) noexcept;

/// Sets a mode's frequency, and keeps its phase.
template <dsp::Isa>
void tune_mode(Mode& mode, double radians_per_frame) noexcept;

/// Those three, for one instruction set.
struct MotionKernels {
  explicit MotionKernels(dsp::Isa isa) noexcept;

  void (*add_capacitance)(const Motion&, const PickupCurve&, float, Stretch&) noexcept;
  void (*write_displacement)(const Mode*, int, Stretch&) noexcept;
  void (*tune_mode)(Mode&, double) noexcept;
};

/// The onset at that frame of this stretch.
float onset_at(const Motion& motion, int frame) noexcept;

/// Makes the part of the blow that has landed by `frame` part of the ring, and forgets the rest.
void end_blow(Motion& motion, int frame) noexcept;

/// The blow's part of advance().
void advance_blow(Motion& motion) noexcept;

/// Moves on to the next stretch.
inline void advance(Motion& motion) noexcept {
  for (Mode& mode : std::span(motion.modes.data(), motion.live_modes)) mode.ring = mode.advanced(mode.ring);
  if (motion.struck) advance_blow(motion);
}

}  // namespace reedbar::piano
