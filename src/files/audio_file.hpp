#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <span>

#include "files/disk.hpp"

struct sf_private_tag;

// Audio files, streamed through libsndfile. Failures throw text::InputError, naming the file and the cause.
namespace reedbar::files {

struct CloseSoundFile {
  void operator()(sf_private_tag* file) const noexcept;
};

/// Reads any format that libsndfile knows.
class AudioReader {
 public:
  explicit AudioReader(const std::filesystem::path& path);

  int sample_rate() const noexcept { return sample_rate_; }
  int channels() const noexcept { return channels_; }
  std::size_t frames() const noexcept { return frames_; }

  /// Fills `samples` with whole interleaved frames, and returns how many; 0 at the end.
  std::size_t read(std::span<float> samples);

 private:
  std::string name_;
  std::unique_ptr<sf_private_tag, CloseSoundFile> file_;
  int sample_rate_ = 0;
  int channels_ = 0;
  std::size_t frames_ = 0;
};

/// A file that libsndfile writes through us, since it loses the failure of a FLAC's last write.
struct WatchedOutput {
  int descriptor;
  int first_errno = 0;
};

/// Writes WAV (RF64 past 4 GiB), or FLAC if the name ends in .flac. Nothing appears under that name until finish().
class AudioWriter {
 public:
  enum class Encoding { pcm_24, float_32 };

  AudioWriter(const std::filesystem::path& path, int sample_rate, int channels, Encoding encoding);

  /// Takes whole interleaved frames.
  void write(std::span<const float> samples);
  void finish();

 private:
  [[noreturn]] void fail(const std::string& library_cause) const;

  std::string name_;
  AtomicFile destination_;
  WatchedOutput output_;
  std::unique_ptr<sf_private_tag, CloseSoundFile> file_;
};

}  // namespace reedbar::files
