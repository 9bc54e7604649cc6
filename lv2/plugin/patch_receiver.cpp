#include "plugin/patch_receiver.hpp"

#include <cstring>
#include <string>
#include <utility>

namespace reedbar::lv2 {

PatchReceiver::PatchReceiver(const PluginInfo& plugin, PatchLink& link, const Protocol& protocol,
                             const LV2_Worker_Schedule* scheduler)
    : plugin_(plugin),
      link_(link),
      protocol_(protocol),
      scheduler_(scheduler),
      no_worker_(protocol.fault({.cause = "this host has no LV2 worker thread, so it cannot load a file"})),
      path_too_long_(protocol.fault({.cause = "the path is longer than " + std::to_string(max_path_bytes) + " bytes"})),
      state_changed_(protocol.state_changed()),
      announcements_(link.announcements.read()) {}

void PatchReceiver::receive(const LV2_Atom& message) noexcept {
  has_work_ = true;
  if (protocol_.is_get(message)) {
    for (Progress& progress : progress_.items) progress.messages_sent = 0;
  }
  if (const auto wanted = protocol_.read_set_path(message); wanted && plugin_.has(wanted->asset)) request_load(*wanted);
}

void PatchReceiver::request_load(const SetPath& wanted) noexcept {
  Progress& progress = progress_[wanted.asset];
  if (scheduler_ == nullptr || wanted.path.size() > max_path_bytes) {
    refusal_ = scheduler_ == nullptr ? &no_worker_ : &path_too_long_;
    progress.messages_sent = 0;
    return;
  }
  const WorkRequest head{WorkRequest::Task::load, wanted.asset, link_.restores};
  std::memcpy(progress.request.data(), &head, sizeof head);
  progress.request_size = sizeof head + wanted.path.copy(progress.request.data() + sizeof head, wanted.path.size());
}

void PatchReceiver::deliver(Processor& processor) noexcept {
  if (const auto* sound = link_.exchange.receive()) processor.load(sound->parts);
}

void PatchReceiver::send(EventWriter& notify) noexcept {
  if (const Announcements* latest = link_.announcements.read()) {
    announcements_ = latest;
    has_work_ = true;
  }
  if (has_work_) has_work_ = !flush(notify);
}

// Returns whether nothing is left.
bool PatchReceiver::flush(EventWriter& notify) noexcept {
  bool all_scheduled = true;
  for (Progress& progress : progress_.items) {
    if (progress.request_size == 0) continue;
    const auto size = static_cast<std::uint32_t>(progress.request_size);
    if (scheduler_->schedule_work(scheduler_->handle, size, progress.request.data()) == LV2_WORKER_SUCCESS) {
      progress.request_size = 0;
    } else {
      all_scheduled = false;
    }
  }
  for (const Asset asset : all_assets) {
    const Announcements::Entry& entry = announcements_->assets[asset];
    Progress& progress = progress_[asset];
    if (std::exchange(progress.revision, entry.revision) != entry.revision) progress.messages_sent = 0;
    for (; progress.messages_sent < entry.messages.size(); ++progress.messages_sent) {
      if (!notify.write(entry.messages[progress.messages_sent])) return false;
    }
  }
  if (state_revision_ != announcements_->state_revision && !notify.write(state_changed_)) return false;
  state_revision_ = announcements_->state_revision;
  if (refusal_ != nullptr && !notify.write(*refusal_)) return false;
  refusal_ = nullptr;
  return all_scheduled;
}

}  // namespace reedbar::lv2
