#include "piano/reed_bar.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "dsp/units.hpp"

namespace reedbar::piano {
namespace {

static_assert(stretch_frames == dsp::tick_frames, "dsp::Ramp moves once a stretch");

constexpr double pickup_fade_s = 0.04;
constexpr unsigned stretches_between_siftings = 4;  // Looking for faint modes costs nearly as much as playing one.
constexpr double lowest_hz = 1;
constexpr double highest_hz = 1e6;

/// A key falling back on its rail, at the middle of `noise` and an ordinary release velocity.
constexpr float key_release_volts = 0.004F * hardest_note_volts;

/// Also turns NaN into 0.
float unit_range(float value) noexcept { return value > 0 ? std::min(value, 1.0F) : 0; }

const ReedDesign& nearest_design(const VoicedReeds& voicing, double hz) noexcept {
  return voicing.design(static_cast<int>(std::lround(dsp::key_from_hz(hz))));
}

float gap_share(const ReedSettings& settings) noexcept { return settings.pickup == PickupLaw::gap ? 1 : 0; }

}  // namespace

ReedBar::ReedBar(double sample_rate, const Voicing& voicing, dsp::Isa isa)
    : context_(sample_rate, isa),
      own_voicing_(std::make_shared<VoicedReeds>(voicing, sample_rate)),
      thump_(sample_rate, context_.kernels),
      pickups_{{{PickupLaw::slot, Plate(plate_corners(voicing, PickupLaw::slot), sample_rate)},
                {PickupLaw::gap, Plate(plate_corners(voicing, PickupLaw::gap), sample_rate)}}},
      gap_share_(sample_rate, pickup_fade_s) {
  come_to_rest();
  voicing_of_reed_.fill(voicing_);
  key_of_spare_.fill(lowest_key);
  reeds_.reserve(reed_count);
  for (int i = 0; i < reed_count; ++i) {
    const int key = key_of(number_at(i));
    Reed& reed = reeds_.emplace_back(key);
    reed.set_pitch(dsp::hz_from_key(key), voicing_->design(key));
    reed.vary_as(voicing_->variation(key));
    reed.tune_all_modes(context_);
  }
}

void ReedBar::reset(const ReedSettings& settings) noexcept {
  for (Reed& reed : reeds_) reed.reset();
  sounding_count_ = 0;
  thump_.reset();
  tick(settings);
  come_to_rest();
}

void ReedBar::tick(const ReedSettings& settings) noexcept {
  if (settings == context_.settings) return;
  const bool law_changes = settings.pickup != context_.settings.pickup;
  context_.settings = settings;
  context_.hammer = Hammer(settings);
  if (silent()) come_to_rest();
  for (Reed* reed : std::span(sounding_.data(), sounding_count_)) reed->unsettle();
  if (!law_changes) return;
  const bool reverses_a_fade = pickups_[static_cast<int>(settings.pickup)].heard;
  for (Reed* reed : std::span(sounding_.data(), sounding_count_)) reed->change_law(context_, reverses_a_fade);
}

void ReedBar::process(float* volts, int frames) noexcept {
  while (frames > 0 && !silent()) {
    if (frame_ == 0) begin_stretch();
    const int length = std::min(frames, stretch_frames - frame_);
    write_volts(volts, length);
    volts += length;
    frames -= length;
    frame_ += length;
    if (frame_ == stretch_frames) end_stretch();
  }
  std::fill_n(volts, frames, 0.0F);
}

void ReedBar::set_pitch(int key, double hz) noexcept {
  if (!has_reed(key)) return;
  hz = hz > lowest_hz ? std::min(hz, highest_hz) : lowest_hz;
  Reed& reed = reeds_[index_of(key)];
  if (hz != reed.nominal_hz()) reed.set_pitch(hz, nearest_design(*voicing_, hz));
}

void ReedBar::set_voicing(const std::shared_ptr<const VoicedReeds>& voicing) noexcept {
  const auto& wanted = voicing ? voicing : own_voicing_;
  if (wanted == voicing_) return;
  voicing_ = wanted;
  if (silent()) glide_plate(1);
  for (int i = 0; i < reed_count; ++i) {
    reeds_[i].set_pitch(reeds_[i].nominal_hz(), nearest_design(*voicing_, reeds_[i].nominal_hz()));
    reeds_[i].vary_as(voicing_->variation(key_of(number_at(i))));
    if (!reeds_[i].sounding()) voicing_of_reed_[i] = voicing_;
  }
}

// The plate is shared, so ringing reeds hear the new one. It glides there, since a jump of its corners would tick.
void ReedBar::glide_plate(double share) noexcept {
  const PlateCorners& wanted = voicing_->plate();
  if (plate_ == wanted) return;
  for (const auto value : {&PlateCorners::leak_hz, &PlateCorners::coupling_hz, &PlateCorners::rolloff_us}) {
    const double from = plate_.*value, to = wanted.*value;
    plate_.*value = std::abs(to - from) < 0.01 ? to : std::lerp(from, to, share);
  }
  pickups_[static_cast<int>(PickupLaw::slot)].plate.tune(plate_, context_.sample_rate);
}

void ReedBar::press(int key, float velocity, float soft_pedal) noexcept {
  if (!has_reed(key)) return;
  Reed& reed = reeds_[index_of(key)];
  const bool was_sounding = reed.sounding();
  // Within a stretch, this one reed's part is taken out of the sum and put back as it now is.
  if (frame_ > 0 && was_sounding) add_capacitance(reed, -1);
  auto& voicing = voicing_of_reed_[index_of(key)];
  if (!was_sounding) voicing = voicing_;
  const Corrections* corrections = context_.settings.corrections ? &voicing->corrections() : nullptr;
  velocity = softened(unit_range(velocity), unit_range(soft_pedal));
  thump_.knock(key_of(key), reed.level.wanted * reed.strike(context_, velocity, corrections, frame_), frame_);
  if (!reed.sounding()) return;
  if (frame_ > 0) add_capacitance(reed, 1);
  levels_plain_ = levels_plain_ && reed.level.plain();
  if (!was_sounding) sounding_[sounding_count_++] = &reed;
}

void ReedBar::release(int key, float release_velocity) noexcept {
  if (!has_reed(key)) return;
  Damper& damper = reeds_[index_of(key)].damper();
  if (!damper.key_down()) return;
  damper.let_go(unit_range(release_velocity));
  const float gain = reeds_[index_of(key)].level.wanted;
  thump_.knock(key_of(key), -gain * key_release_volts * noise_gain(context_.settings) * damper.haste(), frame_);
}

void ReedBar::set_pedal_lift(int key, float lift) noexcept {
  if (has_reed(key)) reeds_[index_of(key)].damper().set_pedal_lift(unit_range(lift));
}

void ReedBar::begin_stretch() noexcept {
  thump_.begin_stretch(context_.kernels);
  gap_share_.tick(gap_share(context_.settings));
  glide_plate(context_.stretch_s / pickup_fade_s);
  for (Pickup& pickup : pickups_) {
    pickup.heard = gap_share_.moving() || (pickup.law == PickupLaw::gap) == (gap_share_.value() > 0.5F);
    if (pickup.heard) {
      pickup.capacitance.fill(0);
    } else {
      pickup.plate.reset();
    }
  }
  const bool plain = levels_plain_;
  if (!plain) move_levels();
  // Two passes, so that the vector code never waits for a reed's scalar work.
  const std::span sounding(sounding_.data(), sounding_count_);
  for (Reed* reed : sounding) reed->prepare(context_);
  if (!plain) {
    for (const Reed* reed : sounding) add_capacitance(*reed, 1);
    return;
  }
  for (Pickup& pickup : pickups_) {
    if (!pickup.heard) continue;
    for (const Reed* reed : sounding) reed->add_capacitance(context_, pickup.law, 1, pickup.capacitance);
  }
}

void ReedBar::write_volts(float* volts, int frames) noexcept {
  const float* thump = thump_.volts(context_.kernels).data() + frame_;
  auto& [slot, gap] = pickups_;
  if (slot.heard && gap.heard) {
    for (int i = 0; i < frames; ++i) {
      const float from_slot = slot.plate.volts(slot.capacitance[frame_ + i]);
      const float from_gap = gap.plate.volts(gap.capacitance[frame_ + i]);
      volts[i] = thump[i] + from_slot + (from_gap - from_slot) * gap_share_.next();
    }
  } else {
    Pickup& pickup = slot.heard ? slot : gap;
    for (int i = 0; i < frames; ++i) volts[i] = thump[i] + pickup.plate.volts(pickup.capacitance[frame_ + i]);
  }
}

void ReedBar::end_stretch() noexcept {
  const bool sifts = ++stretches_ % stretches_between_siftings == 0;
  int kept = 0;
  for (Reed* reed : std::span(sounding_.data(), sounding_count_)) {
    reed->advance();
    if (sifts) reed->drop_faint_mode();
    if (reed->sounding()) sounding_[kept++] = reed;
  }
  sounding_count_ = kept;
  thump_.advance();
  frame_ = 0;
  if (silent()) come_to_rest();
}

void ReedBar::come_to_rest() noexcept {
  for (Pickup& pickup : pickups_) {
    pickup.plate.reset();
    pickup.heard = pickup.law == context_.settings.pickup;
  }
  gap_share_.reset(gap_share(context_.settings));
  glide_plate(1);
  frame_ = 0;
  stretches_ = 0;
}

}  // namespace reedbar::piano
