#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <span>
#include <type_traits>

#include "engine/parts.hpp"

// What passes between the worker and the worklet. A packet is a row of records, and both ends are the same program.
namespace reedbar::browser {

/// The worklet takes about one such packet in a period, so a large part costs it no more than a small one.
inline constexpr std::size_t max_packet_bytes = 128 << 10;

enum class Record : std::uint32_t {
  // To the worklet.
  memory,  // An address, and then the bytes that belong there.
  sound,
  claims,
  remote_midi,
  sweep_wanted,
  score,  // Null to stop.
  // To the worker.
  control,
  played,
  meters,
  sweep,
  loan_returned,
  score_returned,
};

/// Parts that the worker keeps at their addresses until the worklet has done with them.
struct Loan {
  Parts owned;
  Parts lent;  // The same, but each copy of one counts as a use of the token.
  std::shared_ptr<char> token;
  long idle_uses = 0;
  Loan* older = nullptr;  // The worklet's list.
};

struct LentSound {
  ParameterValues values;
  Loan* loan;
};

template <class Item>
std::span<const std::byte> bytes_of(const Item& item) noexcept {
  static_assert(std::is_trivially_copyable_v<Item>);
  return {reinterpret_cast<const std::byte*>(&item), sizeof(Item)};
}

template <class Item>
Item item_in(std::span<const std::byte> bytes) noexcept {
  Item item{};
  std::memcpy(&item, bytes.data(), sizeof(Item));
  return item;
}

struct RecordHead {
  Record kind;
  std::uint32_t size;
};

class PacketWriter {
 public:
  /// The buffer has max_packet_bytes.
  explicit PacketWriter(std::byte* buffer) noexcept : buffer_(buffer) {}

  bool has_room_for(std::size_t bytes) const noexcept { return size_ + sizeof(RecordHead) + bytes <= max_packet_bytes; }

  void add(Record kind, std::span<const std::byte> first, std::span<const std::byte> rest = {}) noexcept {
    const RecordHead head{kind, static_cast<std::uint32_t>(first.size() + rest.size())};
    for (const auto bytes : {bytes_of(head), first, rest}) {
      if (!bytes.empty()) std::memcpy(buffer_ + size_, bytes.data(), bytes.size());
      size_ += bytes.size();
    }
  }

  /// Valid until the next add().
  std::span<const std::byte> take() noexcept {
    const std::span<const std::byte> packet(buffer_, size_);
    size_ = 0;
    return packet;
  }

 private:
  std::byte* buffer_;
  std::size_t size_ = 0;
};

template <class Visit>
void for_each_record(std::span<const std::byte> packet, Visit visit) {
  while (!packet.empty()) {
    const auto head = item_in<RecordHead>(packet);
    visit(head.kind, packet.subspan(sizeof head, head.size));
    packet = packet.subspan(sizeof head + head.size);
  }
}

}  // namespace reedbar::browser
