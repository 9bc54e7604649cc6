#include "stage/commands/feedback.hpp"

#include "stage/commands/request.hpp"

namespace reedbar::stage {

Message parameter_message(const Parameter& row, float value) {
  return message_at(std::string("/param/").append(row.id), {value});
}

Message fader_message(const Parameter& row, float value) {
  return message_at(std::string("/fader/").append(row.id), {row.to_fader(value)});
}

void Feedback::publish(const ParameterValues& values, std::vector<Message> topics) {
  for (const Parameter& row : parameters()) {
    if (values[row.param] == values_[row.param]) continue;
    broadcast_(parameter_message(row, values[row.param]));
    broadcast_(fader_message(row, values[row.param]));
  }
  for (std::size_t i = 0; i < topics.size(); ++i) {
    if (i >= topics_.size() || topics[i] != topics_[i]) broadcast_(topics[i]);
  }
  values_ = values;
  topics_ = std::move(topics);
}

std::vector<Message> Feedback::whole_state() const {
  std::vector<Message> state;
  for (const Parameter& row : parameters()) {
    state.push_back(parameter_message(row, values_[row.param]));
    state.push_back(fader_message(row, values_[row.param]));
  }
  state.insert(state.end(), topics_.begin(), topics_.end());
  return state;
}

}  // namespace reedbar::stage
