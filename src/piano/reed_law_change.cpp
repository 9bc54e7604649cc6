#include <algorithm>
#include <cmath>
#include <span>

#include "piano/reed.hpp"

// How a ringing reed goes over from one pickup law to the other.
namespace reedbar::piano {

Reed::LawChange Reed::law_change(const ReedContext& context) const noexcept {
  const auto blow_under = [&](PickupLaw law) {
    return context.hammer.strike(*design_, law, variation_, static_cast<float>(hz_), velocity_, 1);
  };
  const Blow before = blow_under(other_than(context.settings.pickup)), after = blow_under(context.settings.pickup);
  const Mode& first = motion_.modes[0];
  const double energy = std::max(first.ring.norm(), motion_.struck ? (first.ring + first.blow).norm() : 0);
  const auto amplitude = static_cast<float>(std::sqrt(energy));
  const float swing = after.amplitudes[0] / before.amplitudes[0];
  return {amplitude * swing > after.hardest ? after.hardest / amplitude : swing, after.gain / before.gain};
}

void Reed::change_law(const ReedContext& context, bool reverses_a_fade) noexcept {
  const LawChange change =
      reverses_a_fade ? LawChange{1 / last_change_.swing, 1 / last_change_.gain} : law_change(context);
  last_change_ = change;
  for (Mode& mode : std::span(motion_.modes.data(), motion_.live_modes)) {
    mode.ring = mode.ring * change.swing;
    mode.blow = mode.blow * change.swing;
  }
  motion_.noise_level *= change.swing;
  motion_.gain *= change.gain;
  motion_.gain_change *= change.gain;
  drag_ /= change.swing;
  drag_fade_ /= change.swing;

  const PickupLaw law = context.settings.pickup, old_law = other_than(law);
  curves_[static_cast<int>(law)] = own_curves_[static_cast<int>(law)];
  curves_[static_cast<int>(old_law)] = own_curves_[static_cast<int>(old_law)].scaled(1 / change.gain, 1 / change.swing);
  faintest_ = design_->under(law).faintest;
}

}  // namespace reedbar::piano
