#pragma once

#include <optional>
#include <string>
#include <vector>

#include "server/disk_host.hpp"
#include "server/peer_queues.hpp"
#include "stage/audio/audio_thread.hpp"
#include "stage/stage.hpp"
#include "support/scratch.hpp"
#include "support/signal.hpp"

namespace reedbar::test {

using Arguments = std::vector<server::Argument>;

/// The command set with one subscriber, no sockets and no JACK. Addresses are given without "/reedbar".
class TestStage {
 public:
  static constexpr double sample_rate = 48000;
  static constexpr std::size_t period_frames = 128;

  TestStage();

  const Scratch& folder() const { return folder_; }
  server::Stage& stage() { return stage_; }

  /// The cause of the refusal, or "".
  std::string send(std::string_view leaf, Arguments arguments = {});

  /// What was last heard at that address, as a reply or as feedback.
  Arguments last(std::string_view leaf) const;
  float value(const std::string& id) const { return std::get<float>(last("/param/" + id).at(0)); }
  const std::vector<server::Message>& heard() const { return heard_; }

  /// Ticks until `condition` holds of the last message at that address.
  bool comes(std::string_view leaf, const std::function<bool(const Arguments&)>& condition);
  bool comes(std::string_view leaf, const Arguments& arguments);

  /// The engine is made at the first call.
  server::AudioThread& audio();

  /// As when JACK starts again.
  void restart_audio();

  /// Runs whole periods, with those keyboard messages at the start, and returns the left side.
  Audio play(double seconds, const std::vector<server::MidiBytes>& keyboard = {},
             server::MidiSource device = server::midi_source::first_device, server::DeviceRoles roles = {});
  int keys_down();

  /// From the first call, the stage's clock moves only by this.
  void pass(std::chrono::milliseconds time);

  /// Another browser.
  std::shared_ptr<server::PeerQueue> connect() { return peers_.connect(); }

 private:
  void tick();

  Scratch folder_;
  server::DiskHost host_{folder_.path()};
  server::PeerQueues peers_;
  std::shared_ptr<server::PeerQueue> line_ = peers_.connect();
  server::Stage stage_;
  std::optional<server::AudioThread> audio_;
  std::vector<server::Message> heard_;
  std::optional<server::Clock::time_point> now_;
};

}  // namespace reedbar::test
