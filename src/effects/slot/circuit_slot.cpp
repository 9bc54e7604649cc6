#include "effects/slot/circuit_slot.hpp"

#include <algorithm>
#include <cmath>

#include "text/embedded_file.hpp"

namespace reedbar::embedded {
std::span<const text::EmbeddedFile> built_in_circuits();
}

namespace reedbar::effects {
namespace {

constexpr int first_built_in = user_circuit + 1;

constexpr float faintest_tail = 1e-5F;       // −100 dBFS
constexpr double longest_tail_seconds = 30;  // A user's echo may feed itself for ever.
constexpr double lowest_cycle_seconds = 0.05;

PedalSettings for_pedal(const SlotSettings& settings) noexcept {
  return {settings.knobs, settings.level_db, settings.expression, settings.sync_seconds, settings.scope};
}

}  // namespace

std::string_view built_in_netlist(int circuit) noexcept {
  const auto files = embedded::built_in_circuits();
  if (circuit < first_built_in || circuit - first_built_in >= std::ssize(files)) return "";
  return files[circuit - first_built_in].content;
}

CircuitSlot::CircuitSlot(double sample_rate, dsp::Latency latency, Watchable watchable)
    : tick_seconds_(dsp::tick_frames / sample_rate),
      by_choice_(first_built_in),
      loops_{Loop(sample_rate), Loop(sample_rate), Loop(sample_rate)},
      pad_(latency) {
  for (const text::EmbeddedFile& file : embedded::built_in_circuits()) {
    by_choice_.push_back(std::make_shared<Pedal>(file.content, std::string(file.name), sample_rate, watchable));
  }
}

const std::shared_ptr<Pedal>& CircuitSlot::chosen(const SlotSettings& settings) const noexcept {
  if (settings.circuit == user_circuit) return settings.file;
  return by_choice_[settings.circuit >= 0 && settings.circuit < std::ssize(by_choice_) ? settings.circuit : no_circuit];
}

void CircuitSlot::connect(const SlotSettings& settings, bool at_once) noexcept {
  Loop& loop = *std::ranges::find_if(loops_, [](const Loop& each) { return !each.pedal; });
  loop.pedal = chosen(settings);
  loop.place = settings.place;
  loop.send_on = loop.return_on = true;
  loop.send.reset(true);
  loop.ret.reset(at_once);
  if (at_once) {
    loop.pedal->reset(for_pedal(settings));
  } else {
    loop.pedal->switch_in(for_pedal(settings));
  }
}

void CircuitSlot::reset(const SlotSettings& settings) noexcept {
  for (Loop& loop : loops_) loop.pedal.reset();
  pad_.reset();
  if (chosen(settings)) connect(settings, true);
}

// Nothing is fading here, so at most one pedal plays and one rings, and a loop is free.
void CircuitSlot::change(const SlotSettings& settings) noexcept {
  const auto& wanted = chosen(settings);
  Loop *playing = nullptr, *ringing = nullptr, *holding_wanted = nullptr;
  for (Loop& loop : loops_) {
    if (loop.playing()) playing = &loop;
    if (loop.ringing()) ringing = &loop;
    if (wanted && loop.pedal == wanted) holding_wanted = &loop;
  }
  if (holding_wanted != nullptr && holding_wanted->place != settings.place) {
    holding_wanted->return_on = false;  // A pedal cannot be in two places: it leaves this one first.
    return;
  }
  if (playing != nullptr && playing != holding_wanted) {
    const bool rings = settings.tails && playing->pedal->longest_gap_seconds() > 0;
    (rings ? playing->send_on : playing->return_on) = false;
    playing->ringing_seconds = playing->quiet_seconds = 0;
    if (rings && ringing != nullptr && ringing != holding_wanted) ringing->return_on = false;
  }
  if (holding_wanted != nullptr) {
    holding_wanted->send_on = true;
  } else if (wanted) {
    connect(settings, false);
  }
}

void CircuitSlot::age_tail(Loop& loop, bool tails) const noexcept {
  loop.ringing_seconds += tick_seconds_;
  loop.quiet_seconds += tick_seconds_;
  loop.return_on = tails && loop.ringing_seconds < longest_tail_seconds &&
                   loop.quiet_seconds < loop.pedal->longest_gap_seconds() + lowest_cycle_seconds;
}

void CircuitSlot::move_fades() noexcept {
  for (Loop& loop : loops_) {
    if (!loop.pedal) continue;
    loop.send.tick(loop.send_on);
    loop.ret.tick(loop.return_on);
    faults_ += loop.pedal->take_faults();
    if (loop.ret.off()) loop.pedal.reset();
  }
}

void CircuitSlot::tick(const SlotSettings& settings) noexcept {
  move_fades();
  if (std::ranges::none_of(loops_, &Loop::fading)) change(settings);
  for (Loop& loop : loops_) {
    if (loop.ringing()) age_tail(loop, settings.tails);
    // The knobs belong to the chosen pedal: one that is on its way out keeps its sound.
    if (loop.playing() && loop.pedal == chosen(settings)) {
      loop.pedal->tick(for_pedal(settings));
    } else if (loop.pedal) {
      loop.pedal->hold();
    }
  }
  move_fades();
}

void CircuitSlot::add_loop(Loop& loop, const float* input, float* wet, float* dry_share, int frames) noexcept {
  std::array<float, dsp::tick_frames> audio{}, send{};
  std::copy_n(input, frames, audio.begin());
  pad_.pad(loop.pedal->latency_frames(), audio.data());
  for (int i = 0; i < frames; ++i) audio[i] *= send[i] = loop.send.next();
  loop.pedal->process(audio.data(), frames);
  for (int i = 0; i < frames; ++i) {
    const float returned = loop.ret.next();
    wet[i] += returned * audio[i];
    dry_share[i] -= returned * send[i];
    if (std::abs(audio[i]) > faintest_tail) loop.quiet_seconds = 0;
  }
}

void CircuitSlot::process(Place place, float* audio, int frames) noexcept {
  const auto is_here = [place](const Loop& loop) { return loop.pedal && loop.place == place; };
  const auto count = std::ranges::count_if(loops_, is_here);
  pad_.push(audio, frames);
  if (count == 0) return pad_.pad(0, audio);
  if (const Loop& loop = *std::ranges::find_if(loops_, is_here); count == 1 && loop.playing() && !loop.fading()) {
    pad_.pad(loop.pedal->latency_frames(), audio);
    return loop.pedal->process(audio, frames);
  }
  std::array<float, dsp::tick_frames> wet{}, dry_share{};
  dry_share.fill(1);
  for (Loop& loop : loops_) {
    if (is_here(loop)) add_loop(loop, audio, wet.data(), dry_share.data(), frames);
  }
  pad_.pad(0, audio);
  for (int i = 0; i < frames; ++i) audio[i] = dry_share[i] * audio[i] + wet[i];
}

unsigned CircuitSlot::places() const noexcept {
  unsigned bits = 0;
  for (const Loop& loop : loops_) bits |= loop.pedal ? bit_of(loop.place) : 0;
  return bits;
}

int CircuitSlot::running_pedals() const noexcept {
  return static_cast<int>(std::ranges::count_if(loops_, [](const Loop& loop) { return loop.pedal != nullptr; }));
}

bool CircuitSlot::takes_expression(const SlotSettings& settings) const noexcept {
  return chosen(settings) && chosen(settings)->uses_expression();
}

double CircuitSlot::longest_gap_seconds() const noexcept {
  double seconds = 0;
  for (const Loop& loop : loops_) seconds += loop.pedal ? loop.pedal->longest_gap_seconds() : 0;
  return seconds;
}

}  // namespace reedbar::effects
