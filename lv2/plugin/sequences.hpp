#pragma once

#include <lv2/atom/atom.h>
#include <lv2/atom/util.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <span>
#include <vector>

#include "messages.hpp"

// The atom ports, in and out. Audio thread, but for EventReader's constructor.
namespace reedbar::lv2 {

/// Reads a block's events as hosts really send them: out of order, outside the block, or cut short.
class EventReader {
 public:
  EventReader() { batch_.reserve(batch_size); }

  /// Calls `handle(frame, atom)` for each whole event, with frames that never fall and never pass `frames`.
  template <class Handle>
  void read(const LV2_Atom_Sequence* sequence, std::uint32_t frames, Handle&& handle) noexcept {
    if (sequence == nullptr) return;
    const auto body = body_of(sequence->atom);
    std::int64_t now = 0;
    for (std::size_t at = sizeof sequence->body; at < body.size();) {
      at = take_batch(body, at);
      for (const LV2_Atom_Event* event : batch_) {
        now = std::clamp<std::int64_t>(event->time.frames, now, frames);
        handle(static_cast<std::uint32_t>(now), event->body);
      }
    }
  }

 private:
  /// A larger block is sorted in several parts; no event is lost.
  static constexpr std::size_t batch_size = 4096;

  /// Returns where the next batch starts.
  std::size_t take_batch(std::span<const std::uint8_t> body, std::size_t at) noexcept {
    batch_.clear();
    while (at < body.size() && batch_.size() < batch_size) {
      const auto* event = reinterpret_cast<const LV2_Atom_Event*>(&body[at]);
      const std::size_t left = body.size() - at;
      if (left < sizeof *event || event->body.size > left - sizeof *event) {
        at = body.size();
        break;
      }
      batch_.push_back(event);
      at += sizeof *event + lv2_atom_pad_size(event->body.size);
    }
    // The address keeps simultaneous events in order; std::stable_sort would allocate.
    std::sort(batch_.begin(), batch_.end(), [](const LV2_Atom_Event* a, const LV2_Atom_Event* b) {
      return a->time.frames != b->time.frames ? a->time.frames < b->time.frames : a < b;
    });
    return at;
  }

  std::vector<const LV2_Atom_Event*> batch_;
};

/// One block's output sequence, whose port may be null or too small.
class EventWriter {
 public:
  EventWriter(LV2_Atom_Sequence* port, LV2_URID sequence_type) noexcept {
    if (port == nullptr || port->atom.size < sizeof *port) return;
    port_ = port;
    capacity_ = port->atom.size - sizeof port->atom;  // Hosts disagree on whether the size they give counts the header.
    *port = {{sizeof port->body, sequence_type}, {}};
  }

  /// Adds the message at frame 0. False if there is no room.
  bool write(std::span<const std::uint8_t> message) noexcept {
    const std::int64_t frame = 0;
    const std::uint32_t size = lv2_atom_pad_size(static_cast<std::uint32_t>(sizeof frame + message.size()));
    if (port_ == nullptr || size > capacity_ - port_->atom.size) return false;
    auto* const end = reinterpret_cast<std::uint8_t*>(port_) + sizeof port_->atom + port_->atom.size;
    std::memcpy(end, &frame, sizeof frame);
    std::memcpy(end + sizeof frame, message.data(), message.size());
    port_->atom.size += size;
    return true;
  }

 private:
  LV2_Atom_Sequence* port_ = nullptr;
  std::size_t capacity_ = 0;
};

}  // namespace reedbar::lv2
