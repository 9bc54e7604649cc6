#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "catalogue.hpp"
#include "engine/parts.hpp"
#include "packets.hpp"

namespace reedbar::lv2 {

/// A host's audio buffers. Any may be null, and the input may be the same as an output. An effect writes `left` alone.
struct Buffers {
  const float* in = nullptr;
  float* left = nullptr;
  float* right = nullptr;

  Buffers from(std::size_t frame) const noexcept {
    const auto moved = [frame](auto* audio) { return audio != nullptr ? audio + frame : nullptr; };
    return {moved(in), moved(left), moved(right)};
  }
};

/// What makes a plugin's sound: the whole engine, or some units of its pedalboard. Each call means what Engine's does.
class Processor {
 public:
  virtual ~Processor() = default;

  virtual void reset() noexcept = 0;
  virtual void set(Param param, float value) noexcept = 0;
  virtual void midi(std::span<const std::uint8_t> /*message*/) noexcept {}
  virtual void sound_check(const SoundCheck& /*note*/) noexcept {}
  virtual void process(const Buffers& audio, std::size_t frames) noexcept = 0;
  virtual HeldKeys held_keys() const noexcept { return {}; }
  virtual int latency_frames() const noexcept = 0;
  virtual void load(const Parts& parts) noexcept = 0;
  virtual void set_tempo(double quarters_per_minute, std::optional<double> position) noexcept = 0;
};

/// These throw text::InputError for a rate that they cannot run at.
std::unique_ptr<Processor> make_piano(double sample_rate);
std::unique_ptr<Processor> make_effect(const PluginInfo& plugin, double sample_rate);

}  // namespace reedbar::lv2
