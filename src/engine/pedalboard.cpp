#include "engine/pedalboard.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace reedbar {
namespace {

constexpr float silence = 1e-6F;  // −120 dBFS

constexpr std::array all_places{effects::Place::before_overdrive, effects::Place::after_overdrive,
                                effects::Place::after_cabinet};

bool audible(const Signal& signal) noexcept {
  const auto sounds = [&](const float* audio) {
    return std::any_of(audio, audio + signal.frames, [](float sample) { return std::abs(sample) > silence; });
  };
  return sounds(signal.left) || (signal.stereo && sounds(signal.right));
}

effects::Place place_of(const UnitInfo& unit, const ParameterValues& values) {
  const auto* slot = std::ranges::find(slots, unit.group, &SlotParams::group);
  return slot != slots.end() ? effects::Place{static_cast<int>(values[slot->place])} : unit.place;
}

}  // namespace

std::vector<Group> groups_in_signal_order(const ParameterValues& values) {
  std::vector<Group> order;
  for (const effects::Place place : all_places) {
    for (const UnitInfo& unit : unit_list()) {
      if (place_of(unit, values) == place && (order.empty() || order.back() != unit.group)) order.push_back(unit.group);
    }
  }
  return order;
}

Pedalboard::Pedalboard(double sample_rate, dsp::Latency latency, std::span<const Group> groups,
                       effects::Watchable watchable) {
  for (const UnitInfo& unit : unit_list()) {
    if (!groups.empty() && std::ranges::find(groups, unit.group) == groups.end()) continue;
    rows_.push_back({unit.make(sample_rate, latency, unit.place, watchable),
                     latency == dsp::Latency::fixed ? bit_of(unit.place) : 0});
  }
  running_.reserve(rows_.size());
}

void Pedalboard::configure(Controls controls) noexcept {
  running_.clear();
  for (Row& row : rows_) {
    row.unit->configure(controls);
    running_.push_back(&row);
  }
  takes_expression_ = controls.expression_taken;
}

void Pedalboard::reset() noexcept {
  for (const Row& row : rows_) row.unit->reset();
}

void Pedalboard::tick() noexcept {
  for (Row* row : running_) row->places = row->unit->tick() | row->always;
  std::erase_if(running_, [](const Row* row) { return row->places == 0; });
}

bool Pedalboard::process(float* left, float* right, int frames, bool listen) noexcept {
  Signal signal{left, right, frames};
  bool heard = listen && audible(signal);
  for (const effects::Place place : all_places) {
    for (const Row* row : running_) {
      if ((row->places & bit_of(place)) == 0) continue;
      row->unit->process(place, signal);
      heard = heard || (listen && audible(signal));
    }
  }
  signal.make_stereo();
  return heard;
}

double Pedalboard::longest_gap_seconds() const noexcept {
  double seconds = 0;
  for (const Row* row : running_) seconds += row->unit->longest_gap_seconds();
  return seconds;
}

std::uint32_t Pedalboard::faults() const noexcept {
  std::uint32_t count = 0;
  for (const Row& row : rows_) count += row.unit->faults();
  return count;
}

}  // namespace reedbar
