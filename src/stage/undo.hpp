#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <string>
#include <vector>

#include "stage/commands/dispatcher.hpp"

namespace reedbar::stage {

/// What has been removed in this run, newest last, each with the way to bring it back. Control thread only.
class Undo {
 public:
  static constexpr std::size_t max_steps = 32;

  /// Adds /undo.
  explicit Undo(Dispatcher& dispatcher);

  /// `what` completes "bring back …". If `bring_back` throws text::InputError, the step stays for another try.
  void add(std::string what, std::function<void()> bring_back);
  void clear() { steps_.clear(); }

  void report(std::vector<Message>& topics) const;

 private:
  struct Step {
    std::string what;
    std::int32_t serial;
    std::function<void()> bring_back;
  };

  std::deque<Step> steps_;
  std::int32_t last_serial_ = 0;
};

}  // namespace reedbar::stage
