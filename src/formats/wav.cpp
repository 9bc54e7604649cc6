#include "formats/wav.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <optional>

#include "text/input_error.hpp"

// Ours rather than libsndfile's, since the plugin reads impulse responses and links no library.
namespace reedbar::formats {
namespace {

constexpr unsigned wav_integers = 1, wav_floats = 3, wav_extensible = 0xFFFE;
constexpr std::uint64_t lowest_wav_rate = 4000, highest_wav_rate = 768000;
constexpr double largest_wav_sample = 1e9;  // Some programs write floats at the scale of 16 or 24-bit integers.

std::uint64_t little_endian(std::string_view bytes, std::size_t at, std::size_t count) {
  std::uint64_t number = 0;
  while (count-- > 0) number = number << 8 | static_cast<unsigned char>(bytes[at + count]);
  return number;
}

/// A chunk that claims more than there is, as in a streamed or cut-off file, ends with the file.
std::optional<std::string_view> riff_chunk(std::string_view bytes, std::string_view id) {
  for (std::size_t at = 12; at + 8 <= bytes.size();) {
    const std::size_t size = little_endian(bytes, at + 4, 4);
    if (bytes.substr(at, 4) == id) return bytes.substr(at + 8, size);
    if (size > bytes.size() - at) break;  // The sum could wrap in a browser, where a size has 32 bits.
    at += 8 + size + size % 2;
  }
  return std::nullopt;
}

struct WavLayout {
  bool floats;
  std::size_t channels, sample_bytes;
  double sample_rate;

  double sample(std::string_view data, std::size_t index) const {
    const std::uint64_t bits = little_endian(data, index * sample_bytes, sample_bytes);
    if (floats) {
      return sample_bytes == 8 ? std::bit_cast<double>(bits) : std::bit_cast<float>(static_cast<std::uint32_t>(bits));
    }
    if (sample_bytes == 1) return static_cast<double>(bits) / 128 - 1;  // Only these are unsigned.
    return static_cast<double>(static_cast<std::int64_t>(bits << (64 - 8 * sample_bytes))) / 0x1p63;
  }
};

WavLayout wav_layout(std::string_view header, const std::string& file) {
  const auto field = [&](std::size_t at, std::size_t count) { return little_endian(header, at, count); };
  const std::uint64_t encoding = field(0, 2) == wav_extensible && header.size() >= 26 ? field(24, 2) : field(0, 2);
  const std::uint64_t channels = field(2, 2), rate = field(4, 4);
  if (channels != 1 && channels != 2) {
    throw text::InputError({file}, "it has " + std::to_string(channels) + " channels; it must be mono or stereo");
  }
  const std::uint64_t size = field(12, 2) / channels;
  if (encoding == wav_floats ? size != 4 && size != 8 : encoding != wav_integers || size < 1 || size > 4) {
    throw text::InputError({file}, "its samples are not plain integers or floats; save it as 24-bit PCM");
  }
  if (rate < lowest_wav_rate || rate > highest_wav_rate) {
    throw text::InputError({file}, "its rate is " + std::to_string(rate) + " Hz; it must be from 4000 to 768000");
  }
  return {encoding == wav_floats, static_cast<std::size_t>(channels), static_cast<std::size_t>(size),
          static_cast<double>(rate)};
}

}  // namespace

MonoAudio parse_wav(std::string_view bytes, const std::string& file) {
  if (bytes.size() < 12 || !(bytes.starts_with("RIFF") || bytes.starts_with("RF64")) || bytes.substr(8, 4) != "WAVE") {
    throw text::InputError({file}, "it is not a WAV file");
  }
  const auto header = riff_chunk(bytes, "fmt "), data = riff_chunk(bytes, "data");
  if (!header || header->size() < 16 || !data) throw text::InputError({file}, "the WAV file is damaged or cut short");
  const WavLayout layout = wav_layout(*header, file);

  std::vector<float> left(data->size() / (layout.channels * layout.sample_bytes)), mix(left.size());
  double left_energy = 0, mix_energy = 0;
  for (std::size_t frame = 0; frame < left.size(); ++frame) {
    const double first = layout.sample(*data, frame * layout.channels);
    const double last = layout.sample(*data, (frame + 1) * layout.channels - 1);
    if (!(std::abs(first) + std::abs(last) < largest_wav_sample)) {
      throw text::InputError({file}, "it is damaged: a sample is infinite, or not a number");
    }
    left[frame] = static_cast<float>(first);
    mix[frame] = static_cast<float>((first + last) / 2);
    left_energy += first * first;
    mix_energy += (first + last) * (first + last) / 4;
  }
  // A silent right side leaves a quarter of the energy; only opposite polarity leaves less.
  return {layout.sample_rate, mix_energy < left_energy / 5 ? left : mix};
}

}  // namespace reedbar::formats
