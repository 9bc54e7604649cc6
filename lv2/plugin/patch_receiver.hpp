#pragma once

#include <lv2/worker/worker.h>

#include <array>
#include <cstddef>
#include <cstdint>

#include "plugin/patch_link.hpp"
#include "plugin/processor.hpp"
#include "plugin/sequences.hpp"

namespace reedbar::lv2 {

/// The audio thread's half of loading files: it asks the worker, hands the parts to the processor, and announces them.
/// Whatever meets a full queue is tried again in the next block.
class PatchReceiver {
 public:
  /// Not for the audio thread. `scheduler` may be null.
  PatchReceiver(const PluginInfo& plugin, PatchLink& link, const Protocol& protocol,
                const LV2_Worker_Schedule* scheduler);

  /// Takes a message from the host or the window.
  void receive(const LV2_Atom& message) noexcept;

  /// Gives the processor any parts that have arrived.
  void deliver(Processor& processor) noexcept;

  /// Sends what is waiting to the worker and to the host. Only within run().
  void send(EventWriter& notify) noexcept;

 private:
  struct Progress {
    std::uint32_t revision = 0;
    std::size_t messages_sent = SIZE_MAX;
    std::size_t request_size = 0;
    std::array<char, sizeof(WorkRequest) + max_path_bytes> request{};
  };

  void request_load(const SetPath& wanted) noexcept;
  bool flush(EventWriter& notify) noexcept;

  const PluginInfo& plugin_;
  PatchLink& link_;
  const Protocol& protocol_;
  const LV2_Worker_Schedule* scheduler_;
  const Message no_worker_, path_too_long_, state_changed_;

  const Announcements* announcements_;  // The latest.
  PerAsset<Progress> progress_;
  std::uint32_t state_revision_ = 0;
  const Message* refusal_ = nullptr;
  bool has_work_ = false;
};

}  // namespace reedbar::lv2
