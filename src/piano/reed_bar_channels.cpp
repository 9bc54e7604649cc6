#include <span>

#include "piano/reed_bar.hpp"

// What lets notes go their own ways: a bend and a level for each reed, and spare reeds.
namespace reedbar::piano {

void ReedBar::set_bend(int key, double ratio) noexcept {
  if (has_reed(key)) reeds_[index_of(key)].set_bend(ratio);
}

void ReedBar::set_level(int key, float gain) noexcept {
  if (!has_reed(key)) return;
  Reed& reed = reeds_[index_of(key)];
  if (reed.sounding()) {
    reed.level.wanted = gain;
    reed.level.stopping = false;
  } else {
    reed.level = {gain, gain, gain};
  }
  levels_plain_ = levels_plain_ && gain == 1;
}

void ReedBar::stop(int key) noexcept {
  set_level(key, 0);
  if (sounding(key)) reeds_[index_of(key)].level.stopping = true;
}

void ReedBar::copy_to_spare(int key, int spare) noexcept {
  if (key > highest_key || !has_reed(key) || spare < first_spare || !has_reed(spare) || sounding(spare)) return;
  reeds_[index_of(spare)].vary_as(voicing_->variation(key));
  key_of_spare_[spare - first_spare] = key;
}

void ReedBar::move_levels() noexcept {
  constexpr float fade_s = 0.004F;
  levels_plain_ = true;
  int kept = 0;
  for (Reed* reed : std::span(sounding_.data(), sounding_count_)) {
    reed->level.move(context_.stretch_s / fade_s);
    if (reed->level.stopping && reed->level.from == 0) {
      reed->still();
      continue;
    }
    sounding_[kept++] = reed;
    levels_plain_ = levels_plain_ && reed->level.plain();
  }
  sounding_count_ = kept;
}

void ReedBar::add_capacitance(const Reed& reed, float weight) noexcept {
  for (Pickup& pickup : pickups_) {
    if (!pickup.heard) continue;
    if (reed.level.from == reed.level.to) {
      reed.add_capacitance(context_, pickup.law, weight * reed.level.to, pickup.capacitance);
    } else {
      Stretch part{};
      reed.add_capacitance(context_, pickup.law, weight, part);
      reed.level.add(part, pickup.capacitance);
    }
  }
}

}  // namespace reedbar::piano
