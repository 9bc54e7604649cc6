#pragma once

#include "stage/controls/mapping.hpp"
#include "stage/timing.hpp"

namespace reedbar::stage {

/// Tells what a controller is from the first values that it sends after it has been learnt.
class ModeGuess {
 public:
  /// Whether one footswitch is to be told from another, or a knob from an endless encoder.
  enum class Among { switches, knobs };

  ModeGuess(Among among, int first_value, Clock::time_point now);

  void hear(int value, Clock::time_point now);

  /// The best guess so far, and whether more values could change it.
  ControlMode mode() const { return mode_; }
  bool is_settled() const { return settled_; }

 private:
  void hear_switch(int value, Clock::duration gap);
  void hear_knob(int value);
  void settle(ControlMode mode);

  Among among_;
  ControlMode mode_ = ControlMode::absolute;
  bool settled_ = false;
  int last_value_;
  Clock::time_point last_time_;
  int clues_ = 0;  // A switch's changes, or an encoder's repeats.
};

}  // namespace reedbar::stage
