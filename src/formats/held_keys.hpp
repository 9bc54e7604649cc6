#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "formats/midi_track.hpp"

namespace reedbar::formats {

/// Makes several tracks' notes fit one keyboard, whatever the order of the tracks. A note that ends as another begins
/// on the same key ends first, and a key that two tracks hold stays down until both have let go. Blows
/// that fall together on one key go from the softest to the hardest.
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

  /// One key, on any channel, in the events at hand.
  struct Unison {
    int track = nobody;                       // The first to strike it.
    const TrackEvent* last_strike = nullptr;  // Only if another does too.
    std::vector<const TrackEvent*> waiting;

    bool holds_back(int its_track) const noexcept;
  };

  Key& key_of(const TrackEvent& event) { return keys_[event.bytes[1] * 16 + (event.bytes[0] & 15)]; }
  void find_releases(std::span<const TrackEvent> events);
  void find_lifts(std::span<const TrackEvent> events);
  void find_unisons(std::span<const TrackEvent> events);
  void play_unison(Unison& unison, const Send& send);
  void pass_on(const TrackEvent& event, const Send& send);
  void strike(const TrackEvent& event);
  bool release(const TrackEvent& event);

  std::vector<Key> keys_ = std::vector<Key>(128 * 16);  // By key, then channel.
  std::array<Unison, 128> unisons_;
  std::vector<const TrackEvent*> lifts_;  // That go before the first strike.
  const TrackEvent* first_event_ = nullptr;
  std::vector<bool> sent_;
};

}  // namespace reedbar::formats
