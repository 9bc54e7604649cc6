#include "effects/cabinet/cabinet.hpp"

#include <array>
#include <utility>

#include "effects/cabinet/responses.hpp"

namespace reedbar::effects {

Cabinet::Cabinet(double sample_rate) : sample_rate_(sample_rate), by_choice_(2), fade_(sample_rate) {
  for (const CabinetModel model : {CabinetModel::open_1x12, CabinetModel::open_2x12, CabinetModel::closed_4x12}) {
    by_choice_.push_back(std::make_shared<dsp::Convolver>(modelled_response(model, sample_rate)));
  }
}

void Cabinet::reset(const CabinetSettings& settings) noexcept {
  playing_ = chosen(settings);
  leaving_.reset();
  fade_.reset(true);
  if (playing_) playing_->reset();
}

void Cabinet::tick(const CabinetSettings& settings) noexcept {
  fade_.tick(true);
  if (fade_.fading()) return;
  leaving_.reset();
  if (chosen(settings) == playing_) return;
  leaving_ = std::exchange(playing_, chosen(settings));
  if (playing_) playing_->reset();
  fade_.reset(false);
  fade_.tick(true);
}

void Cabinet::process(float* audio, int frames) noexcept {
  if (!fade_.fading()) {
    if (playing_) playing_->process(audio, frames);
    return;
  }
  // The new response fades in at its input: a long one would repeat the cut edge of a note as a click.
  std::array<float, dsp::tick_frames> share{}, coming{};
  for (int i = 0; i < frames; ++i) {
    share[i] = fade_.next();
    coming[i] = share[i] * audio[i];
  }
  if (playing_) playing_->process(coming.data(), frames);
  if (leaving_) leaving_->process(audio, frames);
  for (int i = 0; i < frames; ++i) audio[i] = (1 - share[i]) * audio[i] + coming[i];
}

}  // namespace reedbar::effects
