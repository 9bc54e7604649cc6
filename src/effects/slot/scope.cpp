#include "effects/slot/scope.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace reedbar::effects {
namespace {

constexpr double longest_cycle_seconds = 0.025;  // 40 Hz, under the piano's lowest note and a bass guitar's.
constexpr float least_trigger_volts = 1e-4F;

// Of the way from the lowest voltage to the highest: high enough to be passed once a cycle, and low enough for a note
// that is dying away.
constexpr float trigger_share = 0.85F;

void widen(Sweep::Column& column, float input, float node) noexcept {
  column.input = {std::min(column.input.low, input), std::max(column.input.high, input)};
  column.node = {std::min(column.node.low, node), std::max(column.node.high, node)};
}

}  // namespace

Scope::Scope(double sample_rate) noexcept : cycle_frames_(static_cast<int>(longest_cycle_seconds * sample_rate)) {}

void Scope::start(const SweepRequest& request) noexcept {
  request_ = request;
  sweep_ = {request.serial, std::min(request.frames, Sweep::max_columns), {}};
  measured_ = {};
  was_below_ = false;
  enter(request.frames > 0 ? Phase::measuring : Phase::idle);
}

void Scope::enter(Phase phase) noexcept {
  phase_ = phase;
  frame_ = 0;
}

bool Scope::triggers(float input, float node) noexcept {
  const bool by_input = measured_.input.high - measured_.input.low > least_trigger_volts;
  const VoltRange& range = by_input ? measured_.input : measured_.node;
  const bool below = (by_input ? input : node) < std::lerp(range.low, range.high, trigger_share);
  return std::exchange(was_below_, below) && !below;
}

void Scope::add(const float* input_volts, const float* node_volts, int frames) noexcept {
  for (int i = 0; i < frames && busy(); ++i) {
    const float input = input_volts[i], node = node_volts[i];
    if (phase_ == Phase::measuring) {
      widen(measured_, input, node);
      if (++frame_ == cycle_frames_) enter(Phase::armed);
    } else if (phase_ == Phase::armed) {
      if (triggers(input, node) || ++frame_ == cycle_frames_) enter(Phase::sweeping);
    } else {
      widen(sweep_.columns[std::int64_t{frame_} * sweep_.column_count / request_.frames], input, node);
      if (++frame_ == request_.frames) enter(Phase::done);
    }
  }
}

const Sweep* Scope::take() noexcept {
  if (phase_ != Phase::done) return nullptr;
  enter(Phase::idle);
  return &sweep_;
}

}  // namespace reedbar::effects
