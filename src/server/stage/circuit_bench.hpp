#pragma once

#include <deque>
#include <functional>
#include <future>
#include <memory>

#include "server/stage/circuit_loader.hpp"

namespace reedbar::server {

/// What an editor needs: reading, checking and saving netlists, and the slot's frequency response. The slow answers
/// are worked out on other threads. Control thread only.
class CircuitBench {
 public:
  /// Adds /circuit/list, /read, /check, /save, /delete and /response.
  CircuitBench(Dispatcher& dispatcher, const EngineHandle& engine, UserFolder& folder, const CircuitLoader& loader);

  /// Sends the answers that are ready, in the order of their questions.
  void tick();

 private:
  struct Question {
    std::shared_ptr<Peer> asker;
    std::future<Message> answer;
  };

  void require_room() const;
  void answer_later(const Request& request, std::function<Message()> work);
  void check(const Request& request);

  const EngineHandle& engine_;
  std::deque<Question> questions_;
};

}  // namespace reedbar::server
