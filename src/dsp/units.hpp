#pragma once

#include <cmath>
#include <numbers>

namespace reedbar::dsp {

inline constexpr double two_pi = 2 * std::numbers::pi;
inline constexpr double nepers_per_db = std::numbers::ln10 / 20;

inline double gain_from_db(double db) noexcept { return std::exp(db * nepers_per_db); }
inline double db_from_gain(double gain) noexcept { return std::log(gain) / nepers_per_db; }

/// Equal temperament with A4, key 69, at 440 Hz.
inline double hz_from_key(double key) noexcept { return 440 * std::exp2((key - 69) / 12); }
inline double key_from_hz(double hz) noexcept { return 69 + 12 * std::log2(hz / 440); }

}  // namespace reedbar::dsp
