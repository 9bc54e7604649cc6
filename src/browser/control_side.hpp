#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "browser/bounce.hpp"
#include "browser/memory_host.hpp"
#include "browser/relay.hpp"
#include "stage/stage.hpp"

namespace reedbar::browser {

/// All that runs in the worker: what the server is to a rig. What fails throws text::InputError.
class ControlSide {
 public:
  /// Starts from the state that the host has kept. The host outlives it.
  ControlSide(MemoryHost& host, double sample_rate);

  Relay& relay() { return relay_; }
  stage::Stage& stage() { return stage_; }

  /// One of the socket's JSON arrays.
  void command(std::string_view frame);

  /// Call it after anything else, and several times a second.
  void tick();
  void set_load(float load) { audio_.load = load; }

  /// The MIDI inputs' names, a line each.
  void set_devices(std::string_view names);

  /// Stores the state if it has changed.
  void save();

  std::string backup() const;
  std::string backup_of_replaced() const;
  void restore(const std::string& name, std::string_view bytes);

  /// Chooses what play() and a bounce play. Returns a notice for the player, or "".
  std::string cue(const formats::Performance& performance);
  void cue_silence(std::int64_t frames);
  const Score& cued() const { return *cued_; }
  void play() { relay_.play(cued_); }

  void start_bounce() { bounce_.emplace(stage_.sound(), cued_, relay_.link()->sample_rate); }
  std::string bounce(std::span<const float> input);

 private:
  class Page;

  MemoryHost& host_;
  Relay relay_;
  std::shared_ptr<stage::Peer> page_;
  stage::Stage stage_;
  stage::AudioReport audio_;
  stage::SavedState saved_;
  std::shared_ptr<const Score> cued_ = std::make_shared<Score>();
  std::optional<Bounce> bounce_;
};

}  // namespace reedbar::browser
