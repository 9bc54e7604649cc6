#pragma once

#include <lv2/worker/worker.h>

#include <array>
#include <memory>
#include <string_view>

#include "messages.hpp"
#include "plugin/mailbox.hpp"
#include "plugin/processor.hpp"
#include "plugin/sequences.hpp"

namespace reedbar::lv2 {

/// The audio thread's half of loading a circuit: it asks the worker, hands the result to the processor, and announces
/// it. Whatever meets a full queue is tried again in the next block.
class CircuitCourier {
 public:
  /// Not for the audio thread. `scheduler` may be null.
  CircuitCourier(Mailbox& mailbox, const Protocol& protocol, const LV2_Worker_Schedule* scheduler);

  /// Takes a message from the host or the window.
  void receive(const LV2_Atom& message) noexcept;

  /// Gives the processor a circuit that has arrived, and bins one that it has done with.
  void deliver(Processor& processor) noexcept;

  /// Sends what is waiting to the worker and to the host. Only within run().
  void send(EventWriter& notify) noexcept;

  /// Forgets a circuit that was made for a processor that has gone.
  void cancel_offer() noexcept { delivery_->replaces_circuit = false; }

 private:
  void request_load(std::string_view path) noexcept;
  bool schedule(const void* request, std::size_t size) const noexcept;

  Mailbox& mailbox_;
  const Protocol& protocol_;
  const LV2_Worker_Schedule* scheduler_;
  const Message no_worker_, path_too_long_, state_changed_;

  std::unique_ptr<Delivery> delivery_;  // The latest; never null.
  std::size_t announced_;               // How many of its messages have gone out.
  const Message* refusal_ = nullptr;
  bool has_offered_ = false;
  bool bins_need_emptying_ = false;
  std::size_t request_size_ = 0;
  std::array<char, sizeof(WorkRequest) + max_path_bytes> request_{};
};

}  // namespace reedbar::lv2
