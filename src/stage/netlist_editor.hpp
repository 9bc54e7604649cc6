#pragma once

#include <deque>
#include <functional>
#include <future>
#include <memory>

#include "stage/asset_commands.hpp"

namespace reedbar::stage {

/// What an editor needs: reading, checking and saving netlists, and each slot's response and voltages at rest.
/// The slow answers are worked out in the background. Control thread only.
class NetlistEditor {
 public:
  /// Adds /circuit/read, /check, /save, /delete, and each slot's /response and /nodes.
  NetlistEditor(Dispatcher& dispatcher, const EngineHandle& engine, AssetCommands& assets, Undo& undo, Host& host);

  /// Sends the answers that are ready, in the order of their questions.
  void tick();

 private:
  struct Question {
    std::shared_ptr<Peer> asker;
    std::unique_ptr<Message> answer;
    std::future<void> work;
  };

  void require_room() const;
  void answer_later(const Request& request, std::function<Message()> work);
  void check(const Request& request);

  const EngineHandle& engine_;
  Host& host_;
  const UserFolder& folder_;
  std::deque<Question> questions_;
};

}  // namespace reedbar::stage
