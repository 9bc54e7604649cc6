#include "effects/tube_preamp.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "circuit/koren.hpp"
#include "dsp/oversampler.hpp"
#include "effects/tube/changeover.hpp"
#include "effects/tube/driver.hpp"
#include "effects/tube/ghost_notes.hpp"
#include "effects/tube/microphonics.hpp"
#include "effects/tube/tone_stack.hpp"
#include "effects/tube/triodes_kernel.hpp"

namespace reedbar::effects {
namespace {

using tube::oversampling;

// With Drive at 0 and a 12AX7, the first grid gets this much, and the output clips at this input.
constexpr double cleanest_volts_per_unit = 0.35;
constexpr double cleanest_clipping_input = 2.6;

// However hard it is driven, the output stays about as loud as a piano that peaks here.
constexpr double clipped_output_peak = 0.085;

constexpr float most_grid_volts = 30;  // Twenty times what clips the first tube.

/// 12 dB at half, where a big chord just breaks up, and 36 dB at full.
double drive_db(double drive) { return drive * (12 + 24 * drive); }

/// Its small coupling capacitor cuts below 34 Hz, where the tone stacks would lift the thump of the keys.
tube::TriodeStage first_stage(const circuit::TriodeModel& model, double sample_rate) {
  return {{.tube = model, .coupling_farads = 4.7e-9}, oversampling * sample_rate};
}

/// A gain that goes in a straight line to each tick's value.
dsp::Ramp straight_line(double sample_rate) { return dsp::Ramp(sample_rate, 1e-9); }

}  // namespace

/// The signal's path, without the footswitch.
class TubePreamp::Channel {
 public:
  explicit Channel(double rate)
      : first_stages_{first_stage(circuit::triode_12ax7, rate), first_stage(circuit::triode_5751, rate),
                      first_stage(circuit::triode_12at7, rate), first_stage(circuit::triode_12au7, rate)},
        stacks_{tube::ToneStack(ToneVoicing::fender, oversampling * rate),
                tube::ToneStack(ToneVoicing::vox, oversampling * rate),
                tube::ToneStack(ToneVoicing::marshall, oversampling * rate)},
        driver_(oversampling * rate),
        triodes_{.output = driver_.output_stage()},
        microphonics_(rate),
        ghost_notes_(rate),
        socket_(rate),
        stack_switch_(rate),
        drive_(rate, 0.08),
        tube_gain_(rate, 0.08),
        level_(rate, 0.05),
        input_gain_(straight_line(rate)),
        volume_(straight_line(rate)),
        output_gain_(straight_line(rate)) {}

  void reset(const TubeSettings& settings) noexcept {
    settings_ = settings;
    socket_.reset(static_cast<int>(settings.type));
    stack_switch_.reset(static_cast<int>(settings.voicing));
    stacks_[stack_switch_.position()].turn_knobs(settings);
    move_controls([](dsp::Ramp& control, double value) { control.reset(static_cast<float>(value)); });

    stacks_[stack_switch_.position()].reset();
    triodes_.reset(first_stages_[socket_.position()], driver_);
    oversampler_.reset();
    microphonics_.reset(settings.microphonics);
    ghost_notes_.reset(settings.ghost);
  }

  void tick(const TubeSettings& settings) noexcept {
    settings_ = settings;
    if (socket_.tick(static_cast<int>(settings.type))) triodes_.change_first_stage(first_stages_[socket_.position()]);
    const bool new_stack = stack_switch_.tick(static_cast<int>(settings.voicing));
    tube::ToneStack& stack = stacks_[stack_switch_.position()];
    stack.turn_knobs(settings);
    if (new_stack) stack.reset();
    stack.tick();
    if (stack_switch_.fading()) stacks_[stack_switch_.previous()].tick();
    move_controls([](dsp::Ramp& control, double value) { control.tick(static_cast<float>(value)); });
    microphonics_.tick(settings.microphonics);
    ghost_notes_.tick(settings.ghost);
  }

  void process(float* audio, int frames) noexcept {
    input_gain_.scale(audio, frames);
    for (int i = 0; i < frames; ++i) {
      audio[i] = std::isnan(audio[i]) ? 0 : std::clamp(audio[i], -most_grid_volts, most_grid_volts);
    }
    microphonics_.process(audio, frames);

    std::array<float, oversampling * dsp::tick_frames> volts;
    oversampler_.upsample(audio, volts.data(), frames);
    amplify(volts.data(), frames);
    oversampler_.downsample(volts.data(), audio, frames);

    output_gain_.scale(audio, frames);
    ghost_notes_.process(audio, frames);
  }

  double latency_frames() const noexcept {
    return oversampler_.latency_frames() + double{tube::Driver::latency_samples} / oversampling;
  }

  const TubeSettings& settings() const noexcept { return settings_; }

 private:
  void amplify(float* volts, int frames) noexcept {
    tube::TriodeControls controls;
    controls.stack = &stacks_[stack_switch_.position()].filter();
    controls.old_stack = stack_switch_.fading() ? &stacks_[stack_switch_.previous()].filter() : nullptr;
    controls.tube_changes = socket_.fading();
    socket_.write_shares(controls.tube_share.data(), frames);
    stack_switch_.write_shares(controls.stack_share.data(), frames);
    controls.volume.fill(1);
    volume_.scale(controls.volume.data(), frames);
    run_triodes_(triodes_, controls, volts, frames);
  }

  /// The three gains are worked out from the smoothed knobs. Smoothed one by one, their product would surge.
  template <class Move>
  void move_controls(Move&& move) noexcept {
    move(drive_, settings_.drive);
    move(tube_gain_, first_stages_[static_cast<int>(settings_.type)].gain() / first_stages_.front().gain());
    move(level_, dsp::gain_from_db(settings_.level_db));
    triodes_.output.set(settings_.presence, settings_.sag);

    // Drive is shared equally between the first tube's input and the volume after the tone stack.
    const double half_drive = dsp::gain_from_db(drive_db(drive_.value()) / 2);
    const double clipping_input = cleanest_clipping_input / (half_drive * half_drive * tube_gain_.value());
    const double input_gain = cleanest_volts_per_unit * half_drive;
    const double peak_volts = tube::OutputStage::peak_volts;
    move(input_gain_, input_gain);
    move(volume_, peak_volts / (clipping_input * input_gain * driver_.gain()));
    // Three stages invert; the sign undoes that, so the crossfade with the dry sound does not cancel.
    move(output_gain_, -level_.value() * std::hypot(clipping_input, clipped_output_peak) / peak_volts);
  }

  decltype(&tube::run_triodes<dsp::Isa::baseline>) run_triodes_ = REEDBAR_KERNEL(tube::run_triodes, dsp::best_isa());
  TubeSettings settings_;
  dsp::Oversampler oversampler_{oversampling};
  std::array<tube::TriodeStage, 4> first_stages_;  // By TubeType.
  std::array<tube::ToneStack, 3> stacks_;          // By ToneVoicing.
  tube::Driver driver_;
  tube::Triodes triodes_;  // Plays those stages and that driver, which only lend it their design.
  tube::Microphonics microphonics_;
  tube::GhostNotes ghost_notes_;
  tube::Changeover socket_, stack_switch_;
  dsp::Ramp drive_, tube_gain_, level_;
  dsp::Ramp input_gain_, volume_, output_gain_;
};

TubePreamp::TubePreamp(double sample_rate, dsp::Latency latency)
    : channel_(std::make_unique<Channel>(sample_rate)), footswitch_(sample_rate), pad_(latency) {}
TubePreamp::~TubePreamp() = default;
TubePreamp::TubePreamp(TubePreamp&&) noexcept = default;
TubePreamp& TubePreamp::operator=(TubePreamp&&) noexcept = default;

void TubePreamp::reset(const TubeSettings& settings) noexcept {
  footswitch_.reset(settings.on);
  pad_.reset();
  if (settings.on) channel_->reset(settings);
}

void TubePreamp::tick(const TubeSettings& settings) noexcept {
  if (footswitch_.tick(settings.on)) channel_->reset(settings);
  // While it fades out the preamp keeps its knobs: the next preset's may be far louder.
  if (!footswitch_.off()) channel_->tick(settings.on ? settings : channel_->settings());
}

void TubePreamp::process(float* audio, int frames) noexcept {
  pad_.push(audio, frames);
  pad_.pad(0, audio);
  if (footswitch_.off()) return;
  std::array<float, dsp::tick_frames> wet;
  std::copy_n(audio, frames, wet.begin());
  pad_.pad(channel_->latency_frames(), wet.data());
  channel_->process(wet.data(), frames);
  if (!std::isfinite(std::accumulate(wet.begin(), wet.begin() + frames, 0.F))) {
    ++faults_;
    channel_->reset(channel_->settings());
    wet.fill(0);
  }
  footswitch_.mix(audio, wet.data(), frames);
}

std::uint32_t TubePreamp::faults() const noexcept { return faults_; }

}  // namespace reedbar::effects
