#pragma once

#include <lv2/log/logger.h>
#include <lv2/options/options.h>
#include <lv2/state/state.h>

#include <cstdint>
#include <memory>
#include <span>

#include "catalogue.hpp"
#include "formats/preset.hpp"
#include "host_features.hpp"
#include "plugin/controls.hpp"
#include "plugin/meter.hpp"
#include "plugin/patch_receiver.hpp"
#include "plugin/patch_worker.hpp"
#include "plugin/port_requests.hpp"
#include "plugin/ports.hpp"
#include "plugin/processor.hpp"
#include "plugin/sequences.hpp"
#include "plugin/window_feed.hpp"

namespace reedbar::lv2 {

/// An instance of any of the four plugins. What is not noexcept may throw, and is not for the audio thread.
class Plugin {
 public:
  Plugin(const PluginInfo& info, double sample_rate, LV2_URID_Map& map, const LV2_Log_Logger& log, Features features);

  // Never during run().
  void activate() noexcept;
  LV2_Options_Status set_options(const LV2_Options_Option* options);

  // Audio thread.
  void connect(std::uint32_t index, void* buffer) noexcept { ports_.connect(index, buffer); }
  void run(std::uint32_t frames) noexcept;
  void select_program(std::uint32_t bank, std::uint32_t number) noexcept;

  // At any time, even during run().
  void work(std::string_view request) { worker_.work(request); }
  LV2_State_Status save(LV2_State_Store_Function store, LV2_State_Handle state, Features features);
  LV2_State_Status restore(LV2_State_Retrieve_Function retrieve, LV2_State_Handle state, Features features);

 private:
  bool waits_for_restore(std::uint32_t frames) noexcept;
  void play(std::uint32_t frames) noexcept;
  void take_midi(std::span<const std::uint8_t> message) noexcept;
  void write_meters(std::uint32_t frames) noexcept;

  const PluginInfo& info_;
  const LV2_URID_Map map_;
  const LV2_URID midi_type_, sequence_type_;
  LV2_Log_Logger log_;
  double sample_rate_;
  std::unique_ptr<Processor> processor_;
  int latency_frames_;  // One figure for life, even across a change of rate: a change makes Carla silence every note.
  Ports ports_;
  EventReader events_;
  Meter meter_;

  Protocol protocol_;
  PatchLink link_;
  PatchWorker worker_;
  PatchReceiver receiver_;
  double seconds_waited_ = 0;  // For a restore.

  const std::span<const formats::Preset> programs_;
  const Packets packets_;
  OverrideLink override_link_;
  Controls controls_{override_link_};
  PortRequests port_requests_;
  WindowFeed window_feed_{packets_};
};

}  // namespace reedbar::lv2
