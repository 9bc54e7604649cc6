#pragma once

#include <array>
#include <cstdint>
#include <limits>

namespace reedbar::effects {

/// Whether a pedal can be put on the scope, for which it keeps a second model of its circuit.
enum class Watchable : bool { no, yes };

struct SweepRequest {
  std::uint32_t serial = 0;
  int slot = 0;
  int node = 0;    // A circuit::Node of the pedal that the slot plays.
  int frames = 0;  // 0 only calls the last request off.

  bool operator==(const SweepRequest&) const = default;
};

struct VoltRange {
  float low = std::numeric_limits<float>::max();
  float high = std::numeric_limits<float>::lowest();
};

/// One pass across a scope's screen. Each column has the extremes of its frames, so no peak is lost in a slow sweep.
struct Sweep {
  static constexpr int max_columns = 240;

  struct Column {
    VoltRange node, input;
  };

  std::uint32_t serial = 0;
  int column_count = 0;
  std::array<Column, max_columns> columns;
};

/// Records one node of a pedal beside the pedal's input, a sweep at a time. Audio thread.
///
/// It first measures the signal, and then starts where that next rises towards its peak, so a steady note stands
/// still. It goes by the input, which keeps different nodes in step, or in silence by the node.
class Scope {
 public:
  explicit Scope(double sample_rate) noexcept;

  void start(const SweepRequest& request) noexcept;
  bool busy() const noexcept { return phase_ != Phase::idle && phase_ != Phase::done; }
  const SweepRequest& request() const noexcept { return request_; }

  void add(const float* input_volts, const float* node_volts, int frames) noexcept;

  /// A sweep that has ended, once; else null.
  const Sweep* take() noexcept;

 private:
  enum class Phase { idle, measuring, armed, sweeping, done };

  void enter(Phase phase) noexcept;
  bool triggers(float input, float node) noexcept;

  int cycle_frames_;
  SweepRequest request_;
  Phase phase_ = Phase::idle;
  int frame_ = 0;  // Within the phase.
  Sweep::Column measured_;
  bool was_below_ = false;
  Sweep sweep_;
};

}  // namespace reedbar::effects
