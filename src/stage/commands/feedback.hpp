#pragma once

#include <functional>
#include <vector>

#include "engine/parameters.hpp"
#include "stage/commands/message.hpp"

namespace reedbar::stage {

Message parameter_message(const Parameter& row, float value);
Message fader_message(const Parameter& row, float value);

/// Tells subscribers how the state differs from what they were last told. No command sends feedback itself, so it is
/// true whatever made the change. Control thread only.
class Feedback {
 public:
  using Broadcast = std::function<void(const Message&)>;

  explicit Feedback(Broadcast broadcast) : broadcast_(std::move(broadcast)) {}

  /// `topics` is the state apart from parameters: the same addresses in the same order each time.
  void publish(const ParameterValues& values, std::vector<Message> topics);

  /// As of the last publish(), for a new subscriber.
  std::vector<Message> whole_state() const;

 private:
  Broadcast broadcast_;
  ParameterValues values_;
  std::vector<Message> topics_;
};

}  // namespace reedbar::stage
