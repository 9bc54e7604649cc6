#pragma once

#include <bitset>
#include <cstdint>
#include <utility>

#include "packets.hpp"
#include "plugin/overrides.hpp"
#include "plugin/ports.hpp"
#include "plugin/processor.hpp"

namespace reedbar::lv2 {

using ParamSet = std::bitset<parameter_count>;

/// The values that are heard. They are the ports', except that a plugin may not write its ports, so a program change
/// overrides each until the host or a hand moves it. Audio thread.
class Controls {
 public:
  explicit Controls(OverrideLink& link) noexcept : link_(link) {}

  /// Takes any restored overrides and the ports' changes. `seconds` is the length of the block to come.
  void follow(Ports& ports, Processor& processor, double seconds) noexcept;

  void play_program(const ParameterValues& sound, Processor& processor) noexcept;
  void take_hand(const HandValue& hand, Processor& processor) noexcept;

  /// For a program that has been written to the ports themselves.
  void drop_overrides(Processor& processor) noexcept;

  float operator[](Param param) const noexcept { return heard_.values[param]; }
  const HeardValues& heard() const noexcept { return heard_; }

  /// Rises with each change, from the first program on. Until then the host can tell a window everything.
  std::uint32_t revision() const noexcept { return revision_; }

  /// Those that programs have moved since the last call.
  ParamSet take_moved() noexcept { return std::exchange(moved_, {}); }

 private:
  void apply(Processor& processor) noexcept;

  OverrideLink& link_;
  ParameterValues ports_;
  Overrides overrides_;
  HeardValues heard_;
  ParamSet moved_;
  ParamSet awaited_;  // Restored overrides whose ports the host has yet to restore.
  double seconds_awaited_ = 0;
  std::uint32_t revision_ = 0;
};

}  // namespace reedbar::lv2
