#include "dsp/convolver.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "dsp/units.hpp"

// Each partition is a right-angle convolution (Crandall and Fagin, Mathematics of Computation 62, 1994). With both
// signals weighted by e^(iπn / 2N), a cyclic convolution of N points gives the first half of their linear convolution
// as its real part, and the second half as its imaginary part. So no padding is needed, and no bin is redundant.
namespace reedbar::dsp {
namespace {

std::span<const float> taps_between(std::span<const float> taps, std::size_t from, std::size_t to) {
  from = std::min(from, taps.size());
  return taps.subspan(from, std::min(to, taps.size()) - from);
}

}  // namespace

Convolver::Tables::Tables(int points)
    : size(points),
      passes(std::countr_zero(static_cast<unsigned>(size))),
      twiddles(static_cast<std::size_t>(passes) * size),
      weights(static_cast<std::size_t>(size) * 2) {
  for (int i = 0; i < size; ++i) {
    weights[i] = static_cast<float>(std::cos(two_pi * i / (4 * size)));
    weights[size + i] = static_cast<float>(std::sin(two_pi * i / (4 * size)));
  }
  for (int pass = 0; pass < passes; ++pass) {
    for (int i = 0; i < size / 2; ++i) {
      const double angle = -two_pi * (i >> pass << pass) / size;
      twiddles[pass * size + i] = static_cast<float>(std::cos(angle));
      twiddles[pass * size + size / 2 + i] = static_cast<float>(std::sin(angle));
    }
  }
}

Convolver::Stage::Stage(std::span<const float> taps, const Tables& tables, const ConvolverKernels& kernels)
    : kernels_(kernels),
      tables_(&tables),
      size_(tables.size),
      passes_(tables.passes),
      partitions_((static_cast<int>(taps.size()) + size_ - 1) / size_),
      tap_spectra_(block_at(partitions_)),
      input_spectra_(block_at(partitions_)),
      gathering_(size_),
      gathered_(size_),
      work_(block_at(1)),
      spare_(block_at(1)),
      finished_(size_),
      heard_(size_),
      overlap_(size_) {
  for (int partition = 0; partition < partitions_; ++partition) {
    const auto first = static_cast<std::size_t>(partition) * size_;
    std::ranges::fill(gathered_, 0.F);
    // The inverse FFT multiplies by the size.
    std::ranges::transform(taps_between(taps, first, first + size_), gathered_.begin(),
                           [this](float tap) { return tap / static_cast<float>(size_); });
    for (int step = 0; step <= passes_; ++step) take_step(step);
    std::ranges::copy(work_, &tap_spectra_[block_at(partition)]);
  }
  reset();
}

void Convolver::Stage::reset() noexcept {
  for (auto* signal : {&gathering_, &finished_, &overlap_}) std::ranges::fill(*signal, 0.F);
  spectra_held_ = frame_ = 0;
}

void Convolver::Stage::start_block() noexcept {
  gathering_.swap(gathered_);
  finished_.swap(heard_);
  newest_ = (newest_ + 1) % partitions_;
  spectra_held_ = std::min(spectra_held_ + 1, partitions_);
  steps_taken_ = 0;
}

// Weighting, the forward passes, storing, a product for each partition, the inverse passes, and the overlap. Each step
// goes once through a block, so all cost about the same.
void Convolver::Stage::take_step(int step) noexcept {
  const int first_product = passes_ + 2, first_inverse = first_product + partitions_;
  if (step == 0) {
    kernels_.weigh(gathered_.data(), tables_->weights.data(), work_.data(), size_);
  } else if (step <= passes_) {
    kernels_.forward_pass(work_.data(), twiddles(step - 1), spare_.data(), size_);
    work_.swap(spare_);
  } else if (step < first_product) {
    std::ranges::copy(work_, &input_spectra_[block_at(newest_)]);
    std::ranges::fill(work_, 0.F);
  } else if (step < first_inverse) {
    const int age = step - first_product;
    if (age >= spectra_held_) return;
    const int index = newest_ - age + (age > newest_ ? partitions_ : 0);
    kernels_.multiply_add(&input_spectra_[block_at(index)], &tap_spectra_[block_at(age)], work_.data(), size_);
  } else if (step < first_inverse + passes_) {
    kernels_.inverse_pass(work_.data(), twiddles(first_inverse + passes_ - 1 - step), spare_.data(), size_);
    work_.swap(spare_);
  } else {
    kernels_.unweigh(work_.data(), tables_->weights.data(), spare_.data(), size_);
    for (int i = 0; i < size_; ++i) finished_[i] = spare_[i] + overlap_[i];
    std::copy_n(&spare_[size_], size_, overlap_.begin());
  }
}

void Convolver::Stage::add_output(const float* input, float* out, int frames) noexcept {
  if (frame_ == 0) start_block();
  if (frame_ % tick_frames == 0) {
    const int steps = 2 * passes_ + partitions_ + 3;
    while (steps_taken_ < steps * (frame_ + tick_frames) / size_) take_step(steps_taken_++);
  }
  std::copy_n(input, frames, &gathering_[frame_]);
  for (int i = 0; i < frames; ++i) out[i] += heard_[frame_ + i];
  frame_ = (frame_ + frames) % size_;
}

Convolver::Convolver(std::span<const float> response, Isa isa)
    : kernels_(REEDBAR_KERNEL(convolver_kernels, isa)()), length_frames_(response.size()) {
  std::ranges::copy(taps_between(response, 0, head_taps), head_.begin());
  const auto early = taps_between(response, head_taps, 2 * large_partition);
  const auto late = taps_between(response, 2 * large_partition, response.size());
  static const Tables small_tables(small_partition), large_tables(large_partition);
  if (!early.empty()) stages_.emplace_back(early, small_tables, kernels_);
  if (!late.empty()) stages_.emplace_back(late, large_tables, kernels_);
}

void Convolver::reset() noexcept {
  history_ = {};
  frame_ = 0;
  for (Stage& stage : stages_) stage.reset();
}

void Convolver::process(float* audio, int frames) noexcept {
  while (frames > 0) {
    const int length = std::min(frames, tick_frames - frame_);
    float* const input = &history_[head_taps + frame_];
    std::array<float, tick_frames + overrun_frames> out;
    std::copy_n(audio, length, input);
    kernels_.filter(head_.data(), head_taps, input, out.data(), length);
    for (Stage& stage : stages_) stage.add_output(input, out.data(), length);
    audio = std::copy_n(out.begin(), length, audio);
    frames -= length;
    frame_ = (frame_ + length) % tick_frames;
    if (frame_ == 0) std::copy(&history_[tick_frames], &history_[tick_frames + head_taps], history_.begin());
  }
}

}  // namespace reedbar::dsp
