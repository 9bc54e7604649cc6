#include <unistd.h>

#include <cerrno>
#include <cmath>
#include <cstring>
#include <numeric>
#include <span>
#include <vector>

#include "circuit/simulator.hpp"
#include "cli/circuit_setup.hpp"
#include "files/audio_file.hpp"
#include "text/input_error.hpp"

namespace reedbar::cli {
namespace {

constexpr std::size_t frames_per_read = 4096;
constexpr int max_channels = 32;
constexpr int lowest_rate = 4000;
constexpr int highest_rate = 768000;

/// An audio file, or raw mono floats on standard input.
class Source {
 public:
  explicit Source(const CircuitOptions& options) : sample_rate_(options.sample_rate.value_or(default_circuit_rate)) {
    if (options.input == "-") return;
    const files::AudioReader& file = file_.emplace(options.input);
    if (file.channels() > max_channels) {
      throw text::InputError({options.input}, "too many channels; the limit is " + std::to_string(max_channels));
    }
    if (file.sample_rate() < lowest_rate || file.sample_rate() > highest_rate) {
      throw text::InputError({options.input},
                             "its rate of " + std::to_string(file.sample_rate()) + " Hz is not from 4 to 768 kHz");
    }
    if (options.sample_rate && sample_rate_ != file.sample_rate()) {
      warn(options.input,
           "--rate is for raw input; this file keeps its own " + std::to_string(file.sample_rate()) + " Hz");
    }
    sample_rate_ = file.sample_rate();
  }

  int sample_rate() const { return sample_rate_; }
  int channels() const { return file_ ? file_->channels() : 1; }

  /// Fills `samples` with interleaved frames, and returns how many; 0 at the end.
  std::size_t read(std::span<float> samples) { return file_ ? file_->read(samples) : read_raw(samples); }

 private:
  // Returns as soon as it has whole samples, so that a live pipe keeps flowing.
  static std::size_t read_raw(std::span<float> samples) {
    const auto bytes = std::as_writable_bytes(samples);
    std::size_t filled = 0;
    while (filled == 0 || filled % sizeof(float) != 0) {
      const ssize_t count = ::read(STDIN_FILENO, bytes.data() + filled, bytes.size() - filled);
      if (count < 0 && errno == EINTR) continue;
      if (count < 0) throw text::InputError({"standard input"}, std::strerror(errno));
      if (count == 0 && filled > 0) warn("standard input", "it ends part way through a sample; is it 32-bit float?");
      if (count == 0) break;
      filled += count;
    }
    return filled / sizeof(float);
  }

  std::optional<files::AudioReader> file_;
  int sample_rate_;
};

void write_raw(std::span<const float> samples) {
  for (auto bytes = std::as_bytes(samples); !bytes.empty();) {
    const ssize_t count = ::write(STDOUT_FILENO, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) throw text::InputError({"standard output"}, std::strerror(errno));
    if (count > 0) bytes = bytes.subspan(count);
  }
}

std::size_t silence_non_finite(std::span<float> samples) {
  std::size_t count = 0;
  for (float& sample : samples) {
    if (std::isfinite(sample)) continue;
    sample = 0;
    ++count;
  }
  return count;
}

std::span<float> mix_to_mono(std::span<float> samples, int channels) {
  const std::size_t frames = samples.size() / channels;
  for (std::size_t i = 0; i < frames; ++i) {
    const auto frame = samples.subspan(i * channels, channels);
    samples[i] = std::accumulate(frame.begin(), frame.end(), 0.0F) / static_cast<float>(channels);
  }
  return samples.first(frames);
}

void play_each_channel(std::vector<circuit::Simulator>& simulators, std::span<float> samples) {
  const std::size_t channels = simulators.size();
  std::vector<float> volts(samples.size() / channels);
  for (std::size_t channel = 0; channel < channels; ++channel) {
    for (std::size_t i = 0; i < volts.size(); ++i) volts[i] = samples[i * channels + channel];
    simulators[channel].process(volts.data(), static_cast<int>(volts.size()));
    for (std::size_t i = 0; i < volts.size(); ++i) samples[i * channels + channel] = volts[i];
  }
}

}  // namespace

int run_circuit(const CircuitOptions& options) {
  const circuit::Circuit circuit = load_circuit(options);
  Source source(options);
  const bool raw_output = options.output == "-";
  const int channels = raw_output ? 1 : source.channels();
  const circuit::SimulatorOptions how{static_cast<double>(source.sample_rate()), options.oversampling};
  std::vector<circuit::Simulator> simulators;
  while (std::ssize(simulators) < channels) simulators.emplace_back(circuit, how);

  std::optional<files::AudioWriter> file;
  if (!raw_output) file.emplace(options.output, source.sample_rate(), channels, files::AudioWriter::Encoding::float_32);
  std::vector<float> block(frames_per_read * source.channels());
  std::size_t non_finite = 0;
  while (const std::size_t frames = source.read(block)) {
    std::span<float> samples = std::span(block).first(frames * source.channels());
    non_finite += silence_non_finite(samples);
    if (channels < source.channels()) samples = mix_to_mono(samples, source.channels());
    play_each_channel(simulators, samples);
    file ? file->write(samples) : write_raw(samples);
  }
  if (file) file->finish();

  if (non_finite > 0) {
    warn(options.input, std::to_string(non_finite) + " samples were not finite, and were taken as silence");
  }
  std::uint32_t faults = 0;
  for (const circuit::Simulator& simulator : simulators) faults += simulator.faults();
  if (faults > 0) warn(circuit.file, "the solver failed and restarted " + std::to_string(faults) + " times");
  return 0;
}

}  // namespace reedbar::cli
