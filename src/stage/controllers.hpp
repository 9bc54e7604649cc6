#pragma once

#include <string>
#include <vector>

#include "stage/audio/engine_handle.hpp"
#include "stage/commands/dispatcher.hpp"
#include "stage/host.hpp"
#include "stage/mapping.hpp"

namespace reedbar::stage {

/// MIDI learn: turns program changes and bound controllers into commands. Control thread only.
class Controllers {
 public:
  /// Adds /learn and /unlearn.
  Controllers(Dispatcher& dispatcher, EngineHandle& engine, Host& host);

  enum class Origin { learnt, configured };

  /// Replaces any mapping of the same target or the same controller.
  void bind(const Mapping& mapping, Origin origin);

  /// Acts on the message if it is ours. If not, returns false: it is the engine's.
  bool take(const MidiBytes& message);

  /// Takes what the keyboards have sent.
  void tick();

  std::vector<Mapping> learnt() const;
  void report(std::vector<Message>& topics) const;

 private:
  struct Binding {
    Mapping mapping;
    Origin origin;
    SoftTakeover takeover{};
    bool pressed = false;
  };

  void learn(const MidiBytes& message);
  void follow(Binding& binding, int value);
  void claim();

  Dispatcher& dispatcher_;
  EngineHandle& engine_;
  Host& host_;
  std::vector<Binding> bindings_;
  std::string learning_;
};

}  // namespace reedbar::stage
