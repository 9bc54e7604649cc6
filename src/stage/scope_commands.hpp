#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>

#include "effects/slot/scope.hpp"
#include "stage/asset_commands.hpp"

namespace reedbar::stage {

/// A scope on any node of the circuit that a slot plays. Each question gets one sweep, in its turn, so the audio thread
/// does nothing for a watcher who has gone. Control thread only.
class ScopeCommands {
 public:
  /// Adds /scope under /circuit, /circuit_b and /circuit_c.
  ScopeCommands(Dispatcher& dispatcher, EngineHandle& engine, const AssetCommands& assets);

  void tick(Clock::time_point now);

 private:
  struct Question {
    std::shared_ptr<Peer> asker;
    Asset slot;
    std::string node;
    float seconds;
  };

  /// Throws text::InputError if there is nothing to watch.
  effects::SweepRequest request_for(const Question& question) const;
  void serve(const Question& question, Clock::time_point now);
  void answer(const std::string& cause, const effects::Sweep* sweep);

  EngineHandle& engine_;
  const AssetCommands& assets_;
  std::deque<Question> questions_;
  std::optional<effects::SweepRequest> under_way_;  // For the first of them.
  Clock::time_point deadline_;
  std::uint32_t serial_ = 0;
};

}  // namespace reedbar::stage
