#pragma once

#include <string>
#include <vector>

#include "stage/audio/engine_handle.hpp"
#include "stage/commands/dispatcher.hpp"
#include "stage/controls/binding.hpp"
#include "stage/host.hpp"
#include "stage/undo.hpp"

namespace reedbar::stage {

/// MIDI learn: turns program changes and mapped controllers into commands. Control thread only.
class Controllers {
 public:
  /// Adds /learn, /unlearn, /mapping/… and /programs/channel.
  Controllers(Dispatcher& dispatcher, EngineHandle& engine, Undo& undo, Host& host);

  /// Replaces the learnt mappings.
  void restore(const std::vector<Mapping>& learnt);

  /// Adds those that no learnt mapping is in the way of.
  void configure(const std::vector<Mapping>& configured);
  std::vector<Mapping> learnt() const;

  /// 1 to 16, or 0 for `midi_channel`.
  int program_channel() const { return program_channel_; }
  void set_program_channel(int channel) { program_channel_ = channel; }

  /// Acts on the message if it is ours. If not, returns false: it is the engine's.
  bool take(const SourcedMidi& message);

  /// Takes what the devices have sent.
  void tick(Clock::time_point now);

  /// For when a device has gone, or all have.
  void let_go();

  void report(std::vector<Message>& topics) const;

 private:
  void add_mapping_commands();
  void bind(const Binding& binding);
  void bind_by_hand(const Binding& binding);
  void allow_undo(const Binding& lost);
  bool learn(const std::vector<ControlMove>& moves);
  void widen_to_pair(const ControlMove& move);
  void change_program(const SourcedMidi& message);
  void claim();

  Dispatcher& dispatcher_;
  EngineHandle& engine_;
  Undo& undo_;
  Host& host_;
  ControlDecoder decoder_;
  std::vector<Mapping> configured_;
  std::vector<Binding> bindings_;
  std::string learning_;
  int program_channel_ = 0;
  Clock::time_point now_;
};

}  // namespace reedbar::stage
