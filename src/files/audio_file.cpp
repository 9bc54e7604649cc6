#include "files/audio_file.hpp"

#include <sndfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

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

// A frame's header holds the rate in 16 bits, of hertz or of tens of hertz.
void check_flac_rate(const std::string& name, int sample_rate) {
  if (sample_rate <= 0xFFFF || sample_rate % 10 == 0) return;
  throw text::InputError({name}, "FLAC cannot hold a rate of " + std::to_string(sample_rate) +
                                     " Hz: above 65535 it must be a multiple of 10. A .wav file can");
}

int descriptor_of(void* output) { return static_cast<WatchedOutput*>(output)->descriptor; }

sf_count_t write_watched(const void* bytes, sf_count_t count, void* watched) {
  WatchedOutput& output = *static_cast<WatchedOutput*>(watched);
  sf_count_t written = 0;
  while (written < count && output.first_errno == 0) {
    const ssize_t more = ::write(output.descriptor, static_cast<const char*>(bytes) + written,
                                 static_cast<std::size_t>(count - written));
    if (more > 0) {
      written += more;
    } else if (more == 0 || errno != EINTR) {
      output.first_errno = more == 0 ? EIO : errno;
    }
  }
  return written;
}

SNDFILE* open_watched(WatchedOutput& output, SF_INFO& info) {
  // Only the library's own writing knows what to do with a pipe.
  if (::lseek(output.descriptor, 0, SEEK_CUR) < 0) return sf_open_fd(output.descriptor, SFM_WRITE, &info, SF_FALSE);
  SF_VIRTUAL_IO calls{
      .get_filelen = [](void* file) -> sf_count_t {
        struct stat status {};
        return ::fstat(descriptor_of(file), &status) == 0 ? status.st_size : -1;
      },
      .seek = [](sf_count_t to, int from, void* file) -> sf_count_t { return ::lseek(descriptor_of(file), to, from); },
      .read = [](void* bytes, sf_count_t count, void* file) -> sf_count_t {
        return ::read(descriptor_of(file), bytes, static_cast<std::size_t>(count));
      },
      .write = write_watched,
      .tell = [](void* file) -> sf_count_t { return ::lseek(descriptor_of(file), 0, SEEK_CUR); }};
  return sf_open_virtual(&calls, SFM_WRITE, &info, &output);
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
    : name_(path.string()), destination_(path), output_{destination_.descriptor()} {
  SF_INFO info{.samplerate = sample_rate, .channels = channels, .format = format_for(path, encoding)};
  if ((info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_FLAC) check_flac_rate(name_, sample_rate);
  file_.reset(open_watched(output_, info));
  if (!file_) fail(sf_strerror(nullptr));
  sf_command(file_.get(), SFC_RF64_AUTO_DOWNGRADE, nullptr, SF_TRUE);
  if (encoding == Encoding::pcm_24) sf_command(file_.get(), SFC_SET_CLIPPING, nullptr, SF_TRUE);  // Never wrap around.
}

void AudioWriter::write(std::span<const float> samples) {
  const auto count = static_cast<sf_count_t>(samples.size());
  if (sf_write_float(file_.get(), samples.data(), count) != count || output_.first_errno != 0) {
    fail(sf_strerror(file_.get()));
  }
}

void AudioWriter::finish() {
  if (const int error = sf_close(file_.release()); error != 0 || output_.first_errno != 0) fail(sf_error_number(error));
  destination_.commit();
}

void AudioWriter::fail(const std::string& library_cause) const {
  const int error = output_.first_errno;
  throw text::InputError({name_},
                         "cannot write it: " + (error != 0 ? std::generic_category().message(error) : library_cause));
}

}  // namespace reedbar::files
