#include "formats/midi_merge.hpp"

#include <functional>
#include <queue>
#include <utility>

namespace reedbar::formats {
namespace {

// Room to release and strike every key of every channel at one tick. A file may put all of its events there.
constexpr std::size_t largest_batch = 4096;

}  // namespace

void TrackMerger::play(std::span<TrackReader> tracks) {
  tick_ = 0;
  seconds_per_tick_ = division_.seconds_per_tick;
  tell_tempo();
  using Turn = std::pair<std::uint64_t, std::size_t>;  // A tick, and a track.
  std::priority_queue<Turn, std::vector<Turn>, std::greater<>> turns;
  for (std::size_t i = 0; i < tracks.size(); ++i) turns.emplace(tracks[i].event().tick, i);
  while (!turns.empty()) {
    const auto [tick, index] = turns.top();
    turns.pop();
    if (tick != tick_) flush();
    seconds_ += static_cast<double>(tick - tick_) * seconds_per_tick_;
    tick_ = tick;
    TrackReader& track = tracks[index];
    for (TrackEvent& event = track.event(); event.tick == tick && event.kind != TrackEvent::Kind::end; track.next()) {
      if (batch_.size() == largest_batch) flush();
      batch_.push_back({tick, event.track, event.kind, event.bytes, std::exchange(event.exclusive, {})});
    }
    if (track.event().tick != tick) turns.emplace(track.event().tick, index);
  }
  flush();
}

void TrackMerger::flush() {
  keys_.play(batch_, [this](const TrackEvent& event) { send(event); });
  batch_.clear();
}

void TrackMerger::send(const TrackEvent& event) {
  if (event.kind == TrackEvent::Kind::message) listener_.message(seconds_, event.bytes);
  if (event.kind == TrackEvent::Kind::exclusive) listener_.message(seconds_, event.exclusive);
  if (event.kind != TrackEvent::Kind::tempo || division_.ticks_per_quarter == 0) return;
  seconds_per_tick_ =
      1e-6 * (event.bytes[0] << 16 | event.bytes[1] << 8 | event.bytes[2]) / division_.ticks_per_quarter;
  tell_tempo();
}

void TrackMerger::tell_tempo() const {
  if (division_.ticks_per_quarter == 0) return;
  listener_.tempo({seconds_, static_cast<double>(tick_) / division_.ticks_per_quarter,
                   60 / (seconds_per_tick_ * division_.ticks_per_quarter)});
}

}  // namespace reedbar::formats
