#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>

#include "browser/score.hpp"
#include "patch/patch.hpp"

namespace reedbar::browser {

/// Renders a score, or audio through the rig, with an engine of its own and as fast as it can.
class Bounce {
 public:
  /// Throws text::InputError.
  Bounce(const patch::Patch& sound, std::shared_ptr<const Score> score, double sample_rate);

  /// The next frames, one for each of `input`, as stereo samples of 24 bits. Nothing once the tail has ended.
  std::string render(std::span<const float> input);

 private:
  Engine engine_;
  std::shared_ptr<const Score> score_;
  std::optional<ScoreCursor> cursor_;
  std::int64_t frame_ = 0;
};

}  // namespace reedbar::browser
