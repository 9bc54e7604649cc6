#pragma once

#include <atomic>
#include <cstdint>
#include <vector>

#include "messages.hpp"
#include "patch/exchange.hpp"

namespace reedbar::lv2 {

/// What the host and the window are to be told of each asset.
struct Announcements {
  struct Entry {
    std::uint32_t revision = 0;
    std::vector<Message> messages;
  };

  PerAsset<Entry> assets;
  std::uint32_t state_revision = 0;  // Rises when the project needs saving.
};

/// All that the audio thread shares with the threads that prepare patches. Nothing is owned by a host's queue, so
/// nothing leaks when a host drops its queue, and a restore needs no worker.
struct PatchLink {
  patch::Exchange exchange;  // Only the parts count: a plugin's values are in its ports.
  patch::Latest<Announcements> announcements;
  std::atomic<std::uint32_t> restores = 0;  // A request from before the latest restore is void.
  std::atomic<bool> restoring = false;      // From a restore until its parts have been sent.
};

/// What goes through the host's worker. A request to load is followed by the path's bytes.
struct WorkRequest {
  enum class Task : std::uint32_t { finish_restore, load };

  Task task = Task::finish_restore;
  Asset asset = Asset::circuit;
  std::uint32_t restores = 0;
};

}  // namespace reedbar::lv2
