#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "stage/asset_commands.hpp"
#include "stage/timing.hpp"

namespace reedbar::piano {
struct Voicing;
}

namespace reedbar::stage {

/// A technician's bench: sets single keys of the piano that is playing. The result is one of the user's voicings, a
/// draft until it is saved under a name, so it outlasts a restart and the voicing that it came from is left alone.
/// Control thread only.
class Bench {
 public:
  /// Adds /bench/set, /bench/reset and /bench/save.
  Bench(Dispatcher& dispatcher, const EngineHandle& engine, AssetCommands& assets);

  void tick(Clock::time_point now);
  void report(std::vector<Message>& topics) const;

 private:
  const piano::Voicing& voicing() const;
  piano::Voicing& edit(const Request& request);
  void set(const Request& request);
  void write_and_play(const std::string& name, const std::shared_ptr<Peer>& asker);

  const EngineHandle& engine_;
  AssetCommands& assets_;
  std::shared_ptr<piano::Voicing> edited_;  // Only until it is playing.
  std::shared_ptr<Peer> editor_;
  bool unwritten_ = false;
  bool loading_ = false;
  std::int32_t loads_before_ = 0;
  Interval write_interval_{
      std::chrono::milliseconds(200)};  // A fader sends far more often than a card should be written.
};

}  // namespace reedbar::stage
