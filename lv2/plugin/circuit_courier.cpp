#include "plugin/circuit_courier.hpp"

#include <cstring>
#include <string>
#include <utility>

namespace reedbar::lv2 {

CircuitCourier::CircuitCourier(Mailbox& mailbox, const Protocol& protocol, const LV2_Worker_Schedule* scheduler)
    : mailbox_(mailbox),
      protocol_(protocol),
      scheduler_(scheduler),
      no_worker_(protocol.fault({.cause = "this host has no LV2 worker thread, so it cannot load a circuit file"})),
      path_too_long_(protocol.fault({.cause = "the path is longer than " + std::to_string(max_path_bytes) + " bytes"})),
      state_changed_(protocol.state_changed()),
      delivery_(std::make_unique<Delivery>()) {
  delivery_->announcement = {protocol.set_path(""), protocol.report({})};
  announced_ = delivery_->announcement.size();
}

void CircuitCourier::receive(const LV2_Atom& message) noexcept {
  if (protocol_.is_get(message)) announced_ = 0;
  if (const auto path = protocol_.read_set_path(message)) request_load(*path);
}

void CircuitCourier::request_load(std::string_view path) noexcept {
  if (scheduler_ == nullptr || path.size() > max_path_bytes) {
    refusal_ = scheduler_ == nullptr ? &no_worker_ : &path_too_long_;
    announced_ = 0;
    return;
  }
  const WorkRequest head{WorkRequest::Task::load, mailbox_.restores};
  std::memcpy(request_.data(), &head, sizeof head);
  request_size_ = sizeof head + path.copy(request_.data() + sizeof head, path.size());
}

void CircuitCourier::deliver(Processor& processor) noexcept {
  if (auto* hole = has_offered_ ? mailbox_.retired_circuits.vacancy() : nullptr) {
    if (auto retired = processor.take_retired_circuit()) {
      hole->put(std::move(retired));
      bins_need_emptying_ = true;
    }
  }
  if (!delivery_->replaces_circuit && !mailbox_.inbox.is_empty()) {
    auto* hole = mailbox_.spent_deliveries.vacancy();
    if (auto arrival = hole != nullptr ? mailbox_.inbox.take() : nullptr) {
      hole->put(std::exchange(delivery_, std::move(arrival)));
      bins_need_emptying_ = true;
      announced_ = 0;
    }
  }
  if (delivery_->replaces_circuit && processor.offer_circuit(delivery_->circuit)) {
    delivery_->replaces_circuit = false;
    has_offered_ = true;
  }
}

void CircuitCourier::send(EventWriter& notify) noexcept {
  const WorkRequest tidy;
  if (request_size_ != 0 && schedule(request_.data(), request_size_)) request_size_ = 0;
  if (bins_need_emptying_ && schedule(&tidy, sizeof tidy)) bins_need_emptying_ = false;

  for (; announced_ < delivery_->announcement.size(); ++announced_) {
    if (!notify.write(delivery_->announcement[announced_])) return;
  }
  if (delivery_->changes_state && notify.write(state_changed_)) delivery_->changes_state = false;
  if (refusal_ != nullptr && notify.write(*refusal_)) refusal_ = nullptr;
}

bool CircuitCourier::schedule(const void* request, std::size_t size) const noexcept {
  return scheduler_ != nullptr &&
         scheduler_->schedule_work(scheduler_->handle, static_cast<std::uint32_t>(size), request) == LV2_WORKER_SUCCESS;
}

}  // namespace reedbar::lv2
