#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <csignal>

#include "cli/sound.hpp"
#include "dsp/units.hpp"
#include "files/audio_file.hpp"
#include "formats/channel_choice.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::cli {
namespace {

// An echo that feeds itself never ends, so the tail has a limit, and fades out as it nears it.
constexpr double longest_tail_seconds = 30;
constexpr double fade_out_seconds = 1;

volatile std::sig_atomic_t interrupted = 0;

// Streams the engine's output to a file.
class Recorder {
 public:
  Recorder(Engine& engine, const std::string& path, double expected_seconds)
      : engine_(engine),
        path_(path),
        file_(path, static_cast<int>(engine.sample_rate()), 2, files::AudioWriter::Encoding::pcm_24),
        expected_seconds_(expected_seconds) {}

  ~Recorder() {
    if (shown_percent_ >= 0) fmt::print(stderr, "\r\033[K");
  }
  Recorder(const Recorder&) = delete;
  Recorder& operator=(const Recorder&) = delete;

  double seconds() const { return static_cast<double>(frames_) / engine_.sample_rate(); }
  double peak_db() const { return dsp::db_from_gain(peak_); }

  void record_until(double until_seconds) {
    const long long end = std::llround(until_seconds * engine_.sample_rate());
    while (frames_ < end) record_block(static_cast<std::size_t>(std::min<long long>(end - frames_, block_frames)));
  }

  void finish() { file_.finish(); }

 private:
  static constexpr std::size_t block_frames = 4096;

  void record_block(std::size_t frames) {
    // Unwinding removes the unfinished file, which dying of the signal would not.
    if (interrupted != 0) throw text::InputError({path_}, "interrupted, so it was not written");
    engine_.process(left_.data(), right_.data(), frames);
    const double last_frame = (expected_seconds_ + longest_tail_seconds) * engine_.sample_rate();
    const double fade_per_frame = 1 / (fade_out_seconds * engine_.sample_rate());
    for (std::size_t i = 0; i < frames; ++i) {
      const auto gain =
          static_cast<float>(std::min(1., (last_frame - static_cast<double>(frames_++)) * fade_per_frame));
      interleaved_[2 * i] = gain * left_[i];
      interleaved_[2 * i + 1] = gain * right_[i];
      peak_ = std::max({peak_, std::abs(left_[i]), std::abs(right_[i])});
    }
    file_.write({interleaved_.data(), 2 * frames});
    show_progress();
  }

  void show_progress() {
    const int percent = static_cast<int>(100 * std::min(1., seconds() / std::max(expected_seconds_, 1.)));
    if (!on_terminal_ || percent == shown_percent_) return;
    shown_percent_ = percent;
    fmt::print(stderr, "\rRendering {:3} %", percent);
  }

  Engine& engine_;
  std::string path_;
  files::AudioWriter file_;
  double expected_seconds_;
  std::array<float, block_frames> left_{}, right_{};
  std::array<float, 2 * block_frames> interleaved_{};
  long long frames_ = 0;
  float peak_ = 0;
  bool on_terminal_ = ::isatty(STDERR_FILENO) != 0;
  int shown_percent_ = -1;
};

struct Summary {
  double seconds, peak_db;
};

Summary record(const formats::Performance& performance, ChannelSet channels, Engine& engine, const std::string& path) {
  Recorder recorder(engine, path, performance.seconds);
  // Otherwise a channel that comes in late would act on all notes until then. One that is not listened to never plays.
  const auto listened = static_cast<int>(engine.values()[Param::midi_channel]);
  for (int channel = 0; listened == 0 && channel < midi::channel_count; ++channel) {
    if (channels[channel] && performance.note_channels[channel]) engine.expect_notes_on(channel);
  }
  const auto play = [&](double seconds, std::span<const std::uint8_t> message) {
    recorder.record_until(seconds);
    if (message[0] == midi::system_exclusive || channels[midi::channel(message[0])]) engine.midi(message);
  };
  const auto change_tempo = [&](const formats::TempoChange& tempo) {
    recorder.record_until(tempo.seconds);
    engine.set_tempo(tempo.quarters_per_minute, tempo.quarters);
  };
  performance.play({play, change_tempo});
  recorder.record_until(performance.seconds);
  engine.release_all();
  const double latest_seconds = performance.seconds + longest_tail_seconds;
  do {
    recorder.record_until(std::min(recorder.seconds() + 0.05, latest_seconds));
  } while (!engine.status().silent && recorder.seconds() < latest_seconds - 0.001);
  recorder.finish();
  return {recorder.seconds(), recorder.peak_db()};
}

}  // namespace

int render_performance(const formats::Performance& performance, const RenderOptions& options) {
  const auto engine = make_engine(options);
  const auto choice = formats::choose_channels(options.channels, performance, engine->values());
  if (!choice.notice.empty()) fmt::print(stderr, "reedbar: {}: {}\n", text::printable(options.input), choice.notice);
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) std::signal(number, [](int) { interrupted = 1; });
  const auto [seconds, peak_db] = record(performance, choice.channels, *engine, options.output);

  const std::string name = text::printable(options.output);
  fmt::print("{}: {:.1f} s, {}\n", name, seconds,
             std::isinf(peak_db) ? "silent" : fmt::format("peak {:.1f} dBFS", peak_db));
  if (peak_db > 0) {
    fmt::print(stderr, "reedbar: {}: warning: it clipped; render it again with --set level={}\n", name,
               std::floor(engine->values()[Param::level] - peak_db));
  }
  if (const auto faults = engine->status().faults) {
    fmt::print(stderr, "reedbar: {}: warning: a circuit failed to converge and was reset {} times\n", name, faults);
  }
  return 0;
}

int render(const RenderOptions& options) {
  const formats::Performance performance =
      formats::parse_midi_file(files::read_bytes(options.input, formats::max_midi_bytes), options.input);
  if (std::error_code ignored; std::filesystem::equivalent(options.input, options.output, ignored)) {
    throw text::InputError({options.output}, "that is the MIDI file; give the audio another name");
  }
  for (const std::string& warning : performance.warnings) fmt::print(stderr, "reedbar: {}\n", warning);
  return render_performance(performance, options);
}

}  // namespace reedbar::cli
