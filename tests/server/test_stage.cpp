#include "server/test_stage.hpp"

#include <algorithm>
#include <array>

#include "support/process.hpp"

namespace reedbar::test {

using server::Message;
using server::message_at;

TestStage::TestStage() : stage_(host_, [this](const Message& feedback) { peers_.broadcast(feedback); }) {
  tick();
  send("/subscribe");
}

std::string TestStage::send(std::string_view leaf, Arguments arguments) {
  const std::size_t before = heard_.size();
  if (!line_->post(message_at(leaf, std::move(arguments)))) return "the line is closed";
  tick();
  const auto error = std::ranges::find(heard_.begin() + before, heard_.end(), "/reedbar/error", &Message::address);
  return error == heard_.end() ? "" : std::get<std::string>(error->arguments.at(1));
}

Arguments TestStage::last(std::string_view leaf) const {
  const auto found = std::ranges::find(heard_.rbegin(), heard_.rend(), message_at(leaf).address, &Message::address);
  return found == heard_.rend() ? Arguments{"nothing was heard"} : found->arguments;
}

bool TestStage::comes(std::string_view leaf, const std::function<bool(const Arguments&)>& condition) {
  return eventually([&] {
    tick();
    return condition(last(leaf));
  });
}

bool TestStage::comes(std::string_view leaf, const Arguments& arguments) {
  return comes(leaf, [&](const Arguments& heard) { return heard == arguments; });
}

server::AudioThread& TestStage::audio() {
  if (!audio_) {
    audio_.emplace(sample_rate);
    tick();
  }
  return *audio_;
}

void TestStage::restart_audio() {
  audio_.reset();
  audio();
}

Audio TestStage::play(double seconds, const std::vector<server::MidiBytes>& keyboard, server::MidiSource device,
                      server::DeviceRoles roles) {
  Audio recording;
  std::array<float, period_frames> left{}, right{};
  do {
    audio().begin(left, right);
    for (const server::MidiBytes& message : recording.empty() ? keyboard : std::vector<server::MidiBytes>{}) {
      audio().midi(0, message, device, roles);
    }
    audio().finish();
    recording.insert(recording.end(), left.begin(), left.end());
    tick();
  } while (static_cast<double>(recording.size()) < seconds * sample_rate);
  return recording;
}

void TestStage::pass(std::chrono::milliseconds time) {
  now_ = now_.value_or(server::Clock::now()) + time;
  tick();
}

int TestStage::keys_down() {
  send("/status");
  return std::get<std::int32_t>(last("/status").at(5));
}

void TestStage::tick() {
  peers_.serve([this](const Message& command, const auto& peer) { stage_.run(command, peer); });
  stage_.tick(now_ ? *now_ : server::Clock::now(), audio_ ? audio_->link() : nullptr, {});
  for (Message& message : line_->receive({})) heard_.push_back(std::move(message));
}

}  // namespace reedbar::test
