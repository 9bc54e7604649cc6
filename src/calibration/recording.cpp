#include "calibration/recording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "calibration/spectrum.hpp"
#include "dsp/units.hpp"
#include "files/audio_file.hpp"
#include "files/disk.hpp"
#include "text/input_error.hpp"
#include "text/key_name.hpp"
#include "text/words.hpp"

namespace reedbar::calibration {
namespace {

constexpr int longest_read_s = 30;
constexpr int lowest_rate = 11025;
constexpr int highest_rate = 384000;
constexpr int most_channels = 8;
constexpr double shortest_note_s = 0.5;

// A low-pass has begun to bite at this share of its corner.
constexpr double flat_share = 0.9;
constexpr double highest_top_hz = 10000;

struct TooShort : text::InputError {
  using InputError::InputError;
};

// The action rattles before the hammer lands, but the reed is at full swing within a cycle.
constexpr float onset_share_of_peak = 0.25F;

/// Mixing the channels could cancel the note, or add an unused input's hum.
std::vector<float> loudest_channel(files::AudioReader& reader) {
  const std::size_t channels = reader.channels();
  std::vector<float> samples(channels * std::min<std::size_t>(reader.frames(), longest_read_s * reader.sample_rate()));
  const std::size_t frames = reader.read(samples);
  std::vector<double> energies(channels);
  for (std::size_t i = 0; i < frames * channels; ++i) energies[i % channels] += samples[i] * samples[i];
  const std::size_t loudest = std::ranges::max_element(energies) - energies.begin();
  std::vector<float> audio(frames);
  for (std::size_t i = 0; i < frames; ++i) audio[i] = samples[i * channels + loudest];
  return audio;
}

/// Cuts off the silence on both sides, and takes out any offset.
std::span<const float> note_within(std::vector<float>& audio) {
  const double sum = std::accumulate(audio.begin(), audio.end(), 0.0);
  if (!std::isfinite(sum)) throw text::InputError("it has samples that are not numbers");
  while (!audio.empty() && audio.back() == 0) audio.pop_back();
  float peak = 0;
  for (float& sample : audio) {
    sample -= static_cast<float>(sum / static_cast<double>(audio.size()));
    peak = std::max(peak, std::abs(sample));
  }
  if (peak < 1e-5F) throw text::InputError(fmt::format("it is silent for its first {} s", longest_read_s));
  return {std::ranges::find_if(audio, [&](float x) { return std::abs(x) >= onset_share_of_peak * peak; }), audio.end()};
}

/// The power at every `step`th harmonic from the first.
double comb_power(const PowerSpectrum& spectrum, double hz, int step) {
  double power = 0;
  for (int n = 1; n <= 12; n += step) power += spectrum.between((n - 0.12) * hz, (n + 0.12) * hz);
  return power;
}

/// The note's pitch, which may be up to 60 cents from the key's.
double find_pitch(std::span<const float> note, double sample_rate, int key) {
  const PowerSpectrum spectrum(note.first(static_cast<std::size_t>(shortest_note_s * sample_rate)), sample_rate,
                               PowerSpectrum::Window::blackman_harris);
  double hz = 0, strongest = -1;
  for (int cents = -70; cents <= 70; cents += 2) {
    const double trial_hz = dsp::hz_from_key(key + cents / 100.0);
    double power = 0;
    for (int n = 1; n <= 12; ++n) power += spectrum.at(n * trial_hz);
    if (power > strongest) hz = trial_hz, strongest = power;
  }
  // A key that is named too high misses harmonics; one that is named too low has only its multiples of 2 or 3.
  const double whole = spectrum.between(0.2 * hz, 12.5 * hz);
  const bool fits = std::abs(dsp::key_from_hz(hz) - key) <= 0.6 && comb_power(spectrum, hz, 1) > 0.8 * whole &&
                    comb_power(spectrum, hz, 6) > 0.002 * whole;
  if (fits) return hz;
  throw text::InputError(fmt::format("it does not sound like key {} ({}, {:.0f} Hz); middle C is 60, or C4", key,
                                     text::key_name(key), dsp::hz_from_key(key)));
}

Note read_note(const std::filesystem::path& folder, const ListedNote& listed) {
  std::string name = listed.file;
  std::error_code ignored;
  if (!std::filesystem::exists(folder / name, ignored)) std::ranges::replace(name, '\\', '/');  // Saved on Windows.
  files::AudioReader reader(folder / name);
  if (reader.sample_rate() < lowest_rate || reader.sample_rate() > highest_rate || reader.channels() > most_channels) {
    throw text::InputError(fmt::format("a recording needs a rate from {} to {} Hz, and at most {} channels",
                                       lowest_rate, highest_rate, most_channels));
  }
  const double top_hz = listed.lowpass_hz ? std::min(flat_share * *listed.lowpass_hz, highest_top_hz) : usual_top_hz;
  Note note = measure_note(listed.key, listed.layer, loudest_channel(reader), reader.sample_rate(), top_hz);
  note.peak_db = listed.gain_db && note.peak_db ? std::optional(*note.peak_db - *listed.gain_db) : std::nullopt;
  return note;
}

Note tabled_note(const ListedNote& listed) {
  Cells levels_db = listed.harmonics_db;
  for (double& level : levels_db) level = std::max(level, floor_db);
  return {listed.key, listed.layer,     table_grid(dsp::hz_from_key(listed.key), static_cast<int>(levels_db.size())),
          levels_db,  listed.peak_dbfs, listed.decay_db_per_s};
}

}  // namespace

Note measure_note(int key, const Layer& layer, std::vector<float> audio, double sample_rate, double top_hz) {
  const std::span<const float> note = note_within(audio);
  const double seconds = static_cast<double>(note.size()) / sample_rate;
  if (seconds <= shortest_note_s) {
    throw TooShort(fmt::format("its note lasts {:.2f} s, and must last over {} s", seconds, shortest_note_s));
  }
  const Grid grid = grid_for(find_pitch(note, sample_rate, key), seconds, sample_rate, top_hz);
  const auto [lowest, highest] = std::ranges::minmax(note);
  return {key, layer, grid, measure_levels(grid, note, sample_rate), dsp::db_from_gain(std::max(-lowest, highest))};
}

std::vector<Note> read_notes(const std::filesystem::path& list, const std::function<void(const std::string&)>& warn) {
  std::vector<Note> notes;
  for (const ListedNote& listed : parse_note_list(files::read_bytes(list, max_note_list_bytes), list.string())) {
    try {
      notes.push_back(listed.file.empty() ? tabled_note(listed) : read_note(list.parent_path(), listed));
    } catch (const TooShort& error) {
      warn(text::located({list.string(), listed.line},
                         "warning: " + text::in_quotes(listed.file) + " is left out: " + error.cause()));
    } catch (const text::InputError& error) {
      throw text::InputError({list.string(), listed.line}, text::in_quotes(listed.file) + ": " + error.cause());
    }
  }
  if (notes.empty()) throw text::InputError({list.string()}, "every recording is too short");
  return notes;
}

}  // namespace reedbar::calibration
