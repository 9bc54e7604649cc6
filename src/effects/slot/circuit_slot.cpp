#include "effects/slot/circuit_slot.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "text/embedded_file.hpp"

namespace reedbar::embedded {
std::span<const text::EmbeddedFile> built_in_circuits();
}

namespace reedbar::effects {
namespace {

constexpr int first_built_in = user_circuit + 1;

}  // namespace

std::string_view built_in_netlist(int circuit) noexcept {
  const auto files = embedded::built_in_circuits();
  if (circuit < first_built_in || circuit - first_built_in >= std::ssize(files)) return "";
  return files[circuit - first_built_in].content;
}

CircuitSlot::CircuitSlot(double sample_rate, dsp::Latency latency) : fade_(sample_rate), pad_(latency) {
  for (const text::EmbeddedFile& file : embedded::built_in_circuits()) {
    built_in_.push_back(std::make_unique<PreparedCircuit>(file.content, std::string(file.name), sample_rate, false));
  }
  fade_.reset(true);
}

PreparedCircuit* CircuitSlot::chosen() const noexcept {
  if (choice_ == user_circuit) return users_.get();
  if (choice_ < first_built_in || choice_ - first_built_in >= std::ssize(built_in_)) return nullptr;
  return built_in_[choice_ - first_built_in].get();
}

void CircuitSlot::reset(const SlotSettings& settings) noexcept {
  choice_ = settings.circuit;
  playing_ = chosen();
  leaving_ = nullptr;
  fade_.reset(true);
  pad_.reset();
  if (playing_ != nullptr) playing_->reset(settings, false);
}

void CircuitSlot::tick(const SlotSettings& settings) noexcept {
  choice_ = settings.circuit;
  fade_.tick(true);
  if (!fade_.fading()) leaving_ = nullptr;
  if (!fade_.fading() && chosen() != playing_) {
    leaving_ = std::exchange(playing_, chosen());
    if (playing_ != nullptr) playing_->reset(settings, true);
    fade_.reset(false);
    fade_.tick(true);
  }

  // The knobs belong to the chosen circuit: one that is on its way out keeps its sound.
  for (PreparedCircuit* const circuit : {playing_, leaving_}) {
    if (circuit == nullptr) continue;
    if (circuit == chosen()) {
      circuit->tick(settings);
    } else {
      circuit->hold();
    }
  }
}

void CircuitSlot::play(PreparedCircuit* circuit, float* audio, int frames) const noexcept {
  pad_.pad(circuit != nullptr ? circuit->latency_frames() : 0, audio);
  if (circuit != nullptr) circuit->process(audio, frames);
}

void CircuitSlot::process(float* audio, int frames) noexcept {
  pad_.push(audio, frames);
  if (!fade_.fading()) return play(playing_, audio, frames);
  std::array<float, dsp::tick_frames> coming{};
  std::copy_n(audio, frames, coming.begin());
  play(playing_, coming.data(), frames);
  play(leaving_, audio, frames);
  fade_.mix(audio, coming.data(), frames);
}

bool CircuitSlot::offer(std::unique_ptr<PreparedCircuit>& circuit) noexcept {
  if (users_ && replaced_) return false;
  if (users_) replaced_ = std::move(users_);
  users_ = std::move(circuit);
  return true;
}

std::unique_ptr<PreparedCircuit> CircuitSlot::take_retired() noexcept {
  if (!replaced_ || replaced_.get() == playing_ || replaced_.get() == leaving_) return nullptr;
  retired_faults_ += replaced_->faults();
  return std::move(replaced_);
}

std::uint32_t CircuitSlot::faults() const noexcept {
  std::uint32_t count = retired_faults_ + (users_ ? users_->faults() : 0) + (replaced_ ? replaced_->faults() : 0);
  for (const auto& circuit : built_in_) count += circuit->faults();
  return count;
}

}  // namespace reedbar::effects
