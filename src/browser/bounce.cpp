#include "browser/bounce.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "browser/input.hpp"

namespace reedbar::browser {
namespace {

// An echo that feeds itself never ends, so the tail has a limit, and fades out as it nears it.
constexpr double longest_tail_seconds = 30;
constexpr double fade_out_seconds = 1;

void append_sample(std::string& bytes, double sample) {
  constexpr long full_scale = 1L << 23;
  const auto bits =
      static_cast<std::uint32_t>(std::lround(std::clamp<double>(sample * full_scale, -full_scale, full_scale - 1)));
  for (const unsigned shift : {0U, 8U, 16U}) bytes.push_back(static_cast<char>(bits >> shift));
}

}  // namespace

Bounce::Bounce(const patch::Patch& sound, std::shared_ptr<const Score> score, double sample_rate)
    : engine_(sample_rate), score_(std::move(score)) {
  engine_.set(sound.values);
  // These two are for the room that the player is in.
  for (const Param param : {Param::master, Param::mute}) engine_.set(param, parameter(param).default_value);
  engine_.load(patch::prepare(sound, {}, {sample_rate}).parts);
  cursor_.emplace(*score_, engine_);
}

std::string Bounce::render(std::span<const float> input) {
  const double last_frame = static_cast<double>(score_->frames) + longest_tail_seconds * engine_.sample_rate();
  if (cursor_->ended() && (engine_.status().silent || static_cast<double>(frame_) >= last_frame)) return "";

  std::vector<float> playable(input.size()), left(input.size()), right(input.size());
  std::ranges::transform(input, playable.begin(), playable_input);
  std::size_t rendered = 0;
  const auto engine_at = [&](std::size_t frame) -> Engine& {
    engine_.process(left.data() + rendered, right.data() + rendered, frame - rendered, playable.data() + rendered);
    rendered = frame;
    return engine_;
  };
  cursor_->play(input.size(), Score::max_events, engine_at);
  engine_at(input.size());

  std::string bytes;
  for (std::size_t i = 0; i < input.size(); ++i) {
    const double left_seconds = (last_frame - static_cast<double>(frame_++)) / engine_.sample_rate();
    const double gain = std::clamp(left_seconds / fade_out_seconds, 0., 1.);
    append_sample(bytes, gain * left[i]);
    append_sample(bytes, gain * right[i]);
  }
  return bytes;
}

}  // namespace reedbar::browser
