#include "stage/undo.hpp"

#include <algorithm>
#include <utility>

#include "text/input_error.hpp"

namespace reedbar::stage {

Undo::Undo(Dispatcher& dispatcher) {
  dispatcher.add_trigger("/undo", [this](const Request& /*request*/) {
    if (steps_.empty()) throw text::InputError("there is nothing to undo");
    try {
      steps_.back().bring_back();
    } catch (const text::InputError&) {
      std::rotate(steps_.begin(), steps_.end() - 1, steps_.end());  // Kept for later, but not in the others' way.
      throw;
    }
    steps_.pop_back();
  });
}

void Undo::add(std::string what, std::function<void()> bring_back) {
  if (steps_.size() == max_steps) steps_.pop_front();
  last_serial_ = last_serial_ % INT32_MAX + 1;
  steps_.push_back({std::move(what), last_serial_, std::move(bring_back)});
}

void Undo::report(std::vector<Message>& topics) const {
  topics.push_back(steps_.empty() ? message_at("/undo/next", {std::string(), 0})
                                  : message_at("/undo/next", {steps_.back().what, steps_.back().serial}));
}

}  // namespace reedbar::stage
