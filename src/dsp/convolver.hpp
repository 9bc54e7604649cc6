#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "dsp/control_clock.hpp"
#include "dsp/convolver_kernel.hpp"

namespace reedbar::dsp {

/// Convolution with no latency (Gardner, JAES 43(3), 1995): the first taps directly, and the rest by FFT in small and
/// then large partitions. The FFTs' work is spread evenly over the ticks, so no block costs more than another.
///
/// Construct it off the audio thread; every other call is real-time safe.
class Convolver {
 public:
  explicit Convolver(std::span<const float> response, Isa isa = best_isa());

  std::size_t length_frames() const noexcept { return length_frames_; }

  /// Forgets the past, in a time that does not depend on the response's length.
  void reset() noexcept;

  /// Any length, with the same bits for any split.
  void process(float* audio, int frames) noexcept;

 private:
  /// What an FFT of one size needs. All convolvers share them.
  struct Tables {
    explicit Tables(int points);

    int size, passes;
    std::vector<float> twiddles, weights;
  };

  /// The taps from twice the tables' size on, in partitions of that size. A block of input is gathered, worked on while
  /// the next is gathered, and heard during the one after.
  class Stage {
   public:
    Stage(std::span<const float> taps, const Tables& tables, const ConvolverKernels& kernels);

    void reset() noexcept;

    /// For frames within one tick.
    void add_output(const float* input, float* out, int frames) noexcept;

   private:
    void start_block() noexcept;
    void take_step(int step) noexcept;
    const float* twiddles(int pass) const noexcept {
      return &tables_->twiddles[static_cast<std::size_t>(pass) * size_];
    }
    std::size_t block_at(int index) const noexcept { return static_cast<std::size_t>(index) * 2 * size_; }

    ConvolverKernels kernels_;
    const Tables* tables_;
    int size_, passes_, partitions_;
    std::vector<float> tap_spectra_, input_spectra_;  // The second is a ring.
    std::vector<float> gathering_, gathered_, work_, spare_, finished_, heard_, overlap_;
    int newest_ = 0, spectra_held_ = 0, frame_ = 0, steps_taken_ = 0;
  };

  static constexpr int small_partition = 64, large_partition = 1024;
  static constexpr int head_taps = 2 * small_partition;
  static constexpr int overrun_frames = 8;  // See ConvolverKernels::filter.

  ConvolverKernels kernels_;
  std::size_t length_frames_;
  std::array<float, head_taps> head_{};
  std::array<float, head_taps + tick_frames + overrun_frames> history_{};
  std::vector<Stage> stages_;
  int frame_ = 0;  // Of the tick.
};

}  // namespace reedbar::dsp
