#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "stage/audio/midi_source.hpp"
#include "stage/controls/mapping.hpp"
#include "stage/timing.hpp"

namespace reedbar::stage {

/// One move of one controller.
struct ControlMove {
  ControlKind kind;
  int channel;  // 1 to 16.
  int number;
  int value;      // 0 to 127. A pad or a program gives 127 when it is pressed.
  int fine = -1;  // The low 7 bits, if this move is nothing but them.
  int steps = 0;  // If it is an NRPN's increment or decrement.

  /// False where the message more likely means something else: a lone CC as half of a pair, an RPN's data as a CC.
  bool likely = true;
  MidiSource source = midi_source::nobody;

  /// From 0 to 1.
  float position() const;
};

/// Finds the controllers that take several messages, for each source and channel apart. Control thread only.
class ControlDecoder {
 public:
  /// All that the message could be, the most specific first.
  std::vector<ControlMove> decode(const SourcedMidi& message, Clock::time_point now);

  void forget(MidiSource source);

 private:
  struct Channel {
    std::array<int, 2> parameter{127, 127};  // High and low. All ones mean none.
    bool is_registered = false;
    std::map<int, int> coarse_values;  // By CC number.
    std::bitset<fine_controller_offset> pairs;
    int last_number = -1;
    Clock::time_point last_time;
  };

  std::vector<ControlMove> moves_in(const SourcedMidi& message, Clock::time_point now);
  static void add_parameter_move(Channel& state, std::vector<ControlMove>& moves);
  static void add_pair_move(Channel& state, Clock::time_point now, std::vector<ControlMove>& moves);

  std::map<std::pair<MidiSource, int>, Channel> channels_;
};

}  // namespace reedbar::stage
