#include "files/audio_file.hpp"

#include <sndfile.h>

#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::files {
namespace {

int format_for(const std::filesystem::path& path, AudioWriter::Encoding encoding) {
  const bool floats = encoding == AudioWriter::Encoding::float_32;
  const std::string ending = text::lower_case(path.extension().string());
  if (ending == ".wav" || ending.empty()) return SF_FORMAT_RF64 | (floats ? SF_FORMAT_FLOAT : SF_FORMAT_PCM_24);
  if (ending == ".flac" && !floats) return SF_FORMAT_FLAC | SF_FORMAT_PCM_24;
  throw text::InputError({path.string()}, floats ? "the name must end in .wav, which can hold 32-bit floats"
                                                 : "the name must end in .wav or .flac");
}

}  // namespace

void CloseSoundFile::operator()(sf_private_tag* file) const noexcept { sf_close(file); }

AudioReader::AudioReader(const std::filesystem::path& path) : name_(path.string()) {
  SF_INFO info{};
  file_.reset(sf_open(path.c_str(), SFM_READ, &info));
  if (!file_) throw text::InputError({name_}, std::string("cannot read it as audio: ") + sf_strerror(nullptr));
  sample_rate_ = info.samplerate;
  channels_ = info.channels;
  frames_ = static_cast<std::size_t>(info.frames);
}

std::size_t AudioReader::read(std::span<float> samples) {
  const sf_count_t count =
      sf_readf_float(file_.get(), samples.data(), static_cast<sf_count_t>(samples.size()) / channels_);
  if (sf_error(file_.get()) != SF_ERR_NO_ERROR) {
    throw text::InputError({name_}, std::string("the audio is damaged: ") + sf_strerror(file_.get()));
  }
  return static_cast<std::size_t>(count);
}

AudioWriter::AudioWriter(const std::filesystem::path& path, int sample_rate, int channels, Encoding encoding)
    : name_(path.string()), destination_(path) {
  SF_INFO info{.samplerate = sample_rate, .channels = channels, .format = format_for(path, encoding)};
  file_.reset(sf_open_fd(destination_.descriptor(), SFM_WRITE, &info, SF_FALSE));
  if (!file_) throw text::InputError({name_}, std::string("cannot write it: ") + sf_strerror(nullptr));
  sf_command(file_.get(), SFC_RF64_AUTO_DOWNGRADE, nullptr, SF_TRUE);
  if (encoding == Encoding::pcm_24) sf_command(file_.get(), SFC_SET_CLIPPING, nullptr, SF_TRUE);  // Never wrap around.
}

void AudioWriter::write(std::span<const float> samples) {
  const auto count = static_cast<sf_count_t>(samples.size());
  if (sf_write_float(file_.get(), samples.data(), count) != count) {
    throw text::InputError({name_}, std::string("cannot write it: ") + sf_strerror(file_.get()));
  }
}

void AudioWriter::finish() {
  if (const int error = sf_close(file_.release())) {
    throw text::InputError({name_}, std::string("cannot write it: ") + sf_error_number(error));
  }
  destination_.commit();
}

}  // namespace reedbar::files
