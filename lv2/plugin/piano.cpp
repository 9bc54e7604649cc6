#include "engine/engine.hpp"
#include "plugin/processor.hpp"

namespace reedbar::lv2 {
namespace {

class Piano final : public Processor {
 public:
  explicit Piano(double sample_rate) : engine_(sample_rate) {}

  void reset() noexcept override { engine_.reset(); }
  void set(Param param, float value) noexcept override { engine_.set(param, value); }
  void midi(std::span<const std::uint8_t> message) noexcept override { engine_.midi(message); }
  void sound_check(const SoundCheck& note) noexcept override { engine_.midi(note.midi, Engine::Channels::sound_check); }
  void process(const Buffers& audio, std::size_t frames) noexcept override {
    engine_.process(audio.left, audio.right, frames);
  }
  HeldKeys held_keys() const noexcept override { return engine_.status().held_keys; }
  int latency_frames() const noexcept override { return engine_.status().latency_frames; }
  void load(const Parts& parts) noexcept override { engine_.load(parts); }
  void set_tempo(double quarters_per_minute, std::optional<double> position) noexcept override {
    engine_.set_tempo(quarters_per_minute, position);
  }

 private:
  Engine engine_;
};

}  // namespace

std::unique_ptr<Processor> make_piano(double sample_rate) { return std::make_unique<Piano>(sample_rate); }

}  // namespace reedbar::lv2
