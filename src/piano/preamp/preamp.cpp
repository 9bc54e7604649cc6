#include "piano/preamp/preamp.hpp"

#include <cmath>
#include <string>

#include "circuit/netlist/netlist.hpp"
#include "piano/preamp/signal_model.hpp"
#include "text/embedded_file.hpp"

namespace reedbar::embedded {
std::span<const text::EmbeddedFile> preamp_netlist();
}

namespace reedbar::piano {
namespace {

constexpr double lowest_step_rate = 88200;
constexpr float max_input_volts = 1e3F;

circuit::Circuit schematic() {
  const text::EmbeddedFile& file = embedded::preamp_netlist().front();
  return circuit::read_netlist(file.content, std::string(file.name)).circuit;
}

}  // namespace

Preamp::Preamp(double sample_rate, dsp::Isa isa)
    : oversampler_(sample_rate < lowest_step_rate ? 2 : 1, isa),
      model_(std::make_unique<SignalModel>(schematic(), sample_rate, oversampler_.factor(), isa)),
      run_(REEDBAR_KERNEL(run_signal_model, isa)) {}

Preamp::~Preamp() = default;
Preamp::Preamp(Preamp&&) noexcept = default;
Preamp& Preamp::operator=(Preamp&&) noexcept = default;

void Preamp::reset() noexcept {
  oversampler_.reset();
  model_->state = {};
}

void Preamp::write_steps(float* volts, const float* ldr_siemens, int frames, float* steps) noexcept {
  // A NaN would stay in the oversampler for ever.
  for (int i = 0; i < frames; ++i) volts[i] = std::abs(volts[i]) <= max_input_volts ? volts[i] : 0;
  oversampler_.upsample(volts, steps, frames);
  run_(*model_, steps, ldr_siemens, frames);
}

double Preamp::latency_frames() const noexcept { return oversampler_.latency_frames(); }
std::uint32_t Preamp::faults() const noexcept { return model_->faults; }

}  // namespace reedbar::piano
