#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <memory>
#include <vector>

#include "effects/slot/circuit_slot.hpp"
#include "messages.hpp"

namespace reedbar::lv2 {

/// Passes one object between threads without a lock, and owns it meanwhile. One thread at a time may put.
template <class Item>
class Pigeonhole {
 public:
  ~Pigeonhole() { take(); }

  bool is_empty() const noexcept { return item_.load(std::memory_order_acquire) == nullptr; }

  /// Only while it is empty.
  void put(std::unique_ptr<Item> item) noexcept { item_.store(item.release(), std::memory_order_release); }

  std::unique_ptr<Item> take() noexcept {
    return std::unique_ptr<Item>(item_.exchange(nullptr, std::memory_order_acq_rel));
  }

 private:
  std::atomic<Item*> item_ = nullptr;
};

/// Where the audio thread leaves what it may not free.
template <class Item>
class Bin {
 public:
  /// Audio thread. Null while the bin is full.
  Pigeonhole<Item>* vacancy() noexcept {
    const auto found = std::find_if(holes_.begin(), holes_.end(), [](const auto& hole) { return hole.is_empty(); });
    return found != holes_.end() ? &*found : nullptr;
  }

  /// Not for the audio thread.
  void free_all() {
    for (auto& hole : holes_) hole.take();
  }

 private:
  // Each delivery empties the bins first, so they hold at most the circuits that were fading and one delivery's more.
  std::array<Pigeonhole<Item>, 8> holes_;
};

/// The outcome of a load or a restore, ready for the audio thread.
struct Delivery {
  bool replaces_circuit = false;  // A file that fails leaves the previous one playing.
  bool changes_state = false;
  std::unique_ptr<effects::PreparedCircuit> circuit;  // Null for none.
  std::vector<Message> announcement;
};

/// All that the audio thread shares with the threads that load circuits. Nothing is owned by a host's queue, so
/// nothing leaks when a host drops its queue, and a restore needs no worker.
struct Mailbox {
  Pigeonhole<Delivery> inbox;
  Bin<Delivery> spent_deliveries;
  Bin<effects::PreparedCircuit> retired_circuits;
  std::atomic<std::uint32_t> restores = 0;  // A request from before the latest restore is void.
};

/// What goes through the host's worker. A request to load is followed by the path's bytes.
struct WorkRequest {
  enum class Task : std::uint32_t { tidy, load };

  Task task = Task::tidy;
  std::uint32_t restores = 0;
};

}  // namespace reedbar::lv2
