#pragma once

#include <map>
#include <optional>
#include <utility>

#include "engine/parameters.hpp"
#include "stage/commands/message.hpp"
#include "stage/controls/control_decoder.hpp"
#include "stage/controls/mapping.hpp"
#include "stage/controls/mode_guess.hpp"

namespace reedbar::stage {

/// A mapping at work: turns its controller's moves into commands.
class Binding {
 public:
  enum class Origin { learnt, configured };

  Binding(Mapping mapping, Origin origin) : mapping_(std::move(mapping)), origin_(origin) {}

  /// From the move that teaches it, which presses nothing. The next few may change its mode.
  Binding(const std::string& target, const ControlMove& first, Clock::time_point now);

  const Mapping& mapping() const { return mapping_; }
  Origin origin() const { return origin_; }

  bool hears(const ControlMove& move) const;

  /// Whether it has just been learnt as a plain CC, and `move` shows that to be half of a pair.
  bool is_half_of(const ControlMove& move) const;

  std::optional<Message> follow(const ControlMove& move, const ParameterValues& values, Clock::time_point now);

  /// Where the parameter went. If it is found elsewhere next time, something else has moved it.
  void left_at(const ControlMove& move, const ParameterValues& values);

  /// For when its device may have come back with the knob anywhere.
  void let_go();

 private:
  /// Positions from 0 to 1.
  struct Knob {
    std::optional<float> last, left_at;
  };

  Knob& knob_of(const ControlMove& move) { return knobs_[{move.source, move.channel}]; }
  std::optional<Message> turn(const Parameter& row, const ControlMove& move, float held);
  std::optional<Message> nudge(int steps, const ParameterValues& values) const;
  Message press(const ParameterValues& values) const;
  bool is_unsure() const { return guess_ && !guess_->is_settled(); }

  Mapping mapping_;
  Origin origin_;
  std::optional<ModeGuess> guess_;
  int moves_to_find_a_pair_ = 0;
  std::optional<int> last_value_;
  std::map<std::pair<MidiSource, int>, Knob> knobs_;  // By source and channel: each must earn its own hold.
  bool has_hold_ = false;
};

}  // namespace reedbar::stage
