#pragma once

#include <cmath>
#include <cstdint>

#include "dsp/units.hpp"
#include "piano/beam.hpp"
#include "piano/key_setting.hpp"

namespace reedbar::piano {

/// A number from −1 to 1 that looks random, but is always the same for the same arguments.
constexpr float scatter(int series, int index) noexcept {
  // The finaliser of MurmurHash3.
  auto bits = static_cast<std::uint32_t>(series) * 0x9E3779B9U + static_cast<std::uint32_t>(index);
  bits = (bits ^ (bits >> 16)) * 0x85EBCA6BU;
  bits = (bits ^ (bits >> 13)) * 0xC2B2AE35U;
  return static_cast<float>((bits ^ (bits >> 16)) >> 8) / (1 << 23) - 1;
}

/// How one key differs from its neighbours: solder, alignment and felt, and what a technician has made of them.
/// Each value is a factor, and `age` widens it. Only the pitch's spread has a source; the others are estimates.
class Variation {
 public:
  explicit Variation(int key, const KeySetting& setting = {}) noexcept
      : key_(key),
        pitch_(scatter(key, 0)),
        swing_(scatter(key, 1)),
        loss_(scatter(key, 2)),
        set_pitch_(std::exp2(setting[adjustment::tuning] / 1200)),
        set_level_(static_cast<float>(dsp::gain_from_db(setting[adjustment::level]))),
        set_swing_(static_cast<float>(dsp::gain_from_db(setting[adjustment::bark]))),
        set_loss_(static_cast<float>(100 / (100 + setting[adjustment::decay]))),
        set_grip_(static_cast<float>(1 + setting[adjustment::damper] / 100)) {
    for (int mode = 0; mode < mode_count; ++mode) levels_[mode] = scatter(key, 3 + mode);
  }

  /// ±2.5 cents when new, inside the factory's ±3 (US patent 2,919,616); ±12 cents at worst.
  double pitch(float age) const noexcept { return set_pitch_ * (1 + pitch_ * (0.00144 + 0.0055 * age)); }
  float level(int mode, float age) const noexcept {
    return mode == 0 ? set_level_ * (1 + levels_[0] * (0.03F + 0.15F * age))
                     : 1 + levels_[mode] * (0.08F + 0.15F * age);
  }
  float swing(float age) const noexcept { return set_swing_ * (1 + swing_ * 0.3F * age); }
  float loss(float age) const noexcept { return set_loss_ * (1 + loss_ * 0.3F * age); }
  float damper_grip() const noexcept { return set_grip_; }

  // No two blows are the same: the hammer has play in its pivot, and meets the reed with another part of its felt.
  // These are for the reed's `nth` blow since a reset, so a performance renders the same each time.
  float blow_swing(int nth, float age) const noexcept { return 1 + 0.06F * age * of_blow(nth, 0); }
  float blow_clang(int nth, int mode, float age) const noexcept { return 1 + 0.3F * age * of_blow(nth, mode); }

 private:
  float of_blow(int nth, int mode) const noexcept {
    constexpr int first_index = 1000;  // Past those of the key's other series.
    return scatter(key_, first_index + nth * mode_count + mode);
  }

  int key_;
  float pitch_, swing_, loss_;
  double set_pitch_;
  float set_level_, set_swing_, set_loss_, set_grip_;
  PerMode levels_{};
};

}  // namespace reedbar::piano
