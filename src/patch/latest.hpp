#pragma once

#include <array>
#include <atomic>

namespace reedbar::patch {

/// A triple buffer: hands the newest whole value from one thread to one other. Neither ever waits.
template <class Value>
class Latest {
 public:
  void write(const Value& value) noexcept {
    slots_[writing_] = value;
    writing_ = spare_.exchange(writing_ | fresh, std::memory_order_acq_rel) & ~fresh;
  }

  /// The value written since the last read, or null. It stays valid until the next read.
  const Value* read() noexcept {
    if ((spare_.load(std::memory_order_relaxed) & fresh) == 0) return nullptr;
    reading_ = spare_.exchange(reading_, std::memory_order_acq_rel) & ~fresh;
    return &slots_[reading_];
  }

 private:
  static constexpr unsigned fresh = 4;

  std::array<Value, 3> slots_{};
  unsigned writing_ = 0;
  std::atomic<unsigned> spare_ = 1;
  unsigned reading_ = 2;
};

}  // namespace reedbar::patch
