#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "formats/midi_track.hpp"

namespace reedbar::formats {

/// Makes several tracks' notes fit one keyboard, whatever the order of the tracks. A note that ends as another begins
/// on the same key ends first, and a key that two tracks hold stays down until both have let go.
class HeldKeys {
 public:
  using Send = std::function<void(const TrackEvent&)>;

  /// Passes on the events of one tick, but for releases that must wait.
  void play(std::span<const TrackEvent> events, const Send& send);

 private:
  static constexpr int nobody = -1;

  struct Key {
    std::array<int, 4> tracks{nobody, nobody, nobody, nobody};  // That hold it. Any more are not waited for.
    std::uint64_t struck_at_tick = 0;
    int striker = nobody;  // In the events at hand, as far as they have been looked through.
    const TrackEvent* coming_release = nullptr;

    bool held() const noexcept;
    bool held_by(int track) const noexcept;
  };

  Key& key_of(const TrackEvent& event) { return keys_[event.bytes[1] * 16 + (event.bytes[0] & 15)]; }
  void find_releases(std::span<const TrackEvent> events);
  void strike(const TrackEvent& event);
  bool release(const TrackEvent& event);

  std::vector<Key> keys_ = std::vector<Key>(128 * 16);  // By key, then channel.
  std::vector<bool> sent_;
};

}  // namespace reedbar::formats
