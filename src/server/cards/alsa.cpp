#include "server/cards/alsa.hpp"

#include <alsa/asoundlib.h>

#include <algorithm>
#include <array>
#include <memory>
#include <string_view>

#include "text/numbers.hpp"

namespace reedbar::server {
namespace {

constexpr unsigned lowest_rate_hz = 22050;  // Below it the engine cannot run.

// The formats of jackd's ALSA driver. The Pi's vc4hdmi takes none of them, only IEC958 frames.
constexpr std::array jackd_formats{SND_PCM_FORMAT_FLOAT_LE, SND_PCM_FORMAT_S32_LE,  SND_PCM_FORMAT_S32_BE,
                                   SND_PCM_FORMAT_S24_3LE,  SND_PCM_FORMAT_S24_3BE, SND_PCM_FORMAT_S24_LE,
                                   SND_PCM_FORMAT_S24_BE,   SND_PCM_FORMAT_S16_LE,  SND_PCM_FORMAT_S16_BE};

// The kernel's standard names for the way from the computer to the sockets, and those of the common HATs.
constexpr std::array<std::string_view, 12> playback_controls{"Master",   "Master Digital", "Master Front", "PCM",
                                                             "Front",    "Speaker",        "Headphone",    "Headset",
                                                             "Line Out", "Digital",        "DAC",          "Playback"};

template <auto close>
struct Closing {
  void operator()(auto* handle) const { close(handle); }
};

// The library would print its complaints, which we put in our own words.
void ignore_complaint(const char* /*file*/, int /*line*/, const char* /*function*/, int /*error*/,
                      const char* /*format*/, ...) {}
void hush_alsa() { snd_lib_error_set_handler(ignore_complaint); }

class Mixer {
 public:
  explicit Mixer(const Card& card) {
    hush_alsa();
    snd_mixer_t* mixer = nullptr;
    if (snd_mixer_open(&mixer, 0) < 0) return;
    mixer_.reset(mixer);
    if (snd_mixer_attach(mixer, ("hw:" + card.id).c_str()) < 0 ||
        snd_mixer_selem_register(mixer, nullptr, nullptr) < 0 || snd_mixer_load(mixer) < 0) {
      mixer_.reset();
    }
  }

  /// A simple USB card may call its one control anything.
  std::vector<snd_mixer_elem_t*> playback() const {
    std::vector<snd_mixer_elem_t*> all, named;
    for (auto* control = mixer_ ? snd_mixer_first_elem(mixer_.get()) : nullptr; control != nullptr;
         control = snd_mixer_elem_next(control)) {
      if (snd_mixer_selem_has_playback_volume(control) == 0) continue;
      all.push_back(control);
      if (std::ranges::count(playback_controls, name_of(control)) > 0) named.push_back(control);
    }
    const bool is_sole_output = all.size() == 1 && !name_of(all[0]).starts_with("Mic") && name_of(all[0]) != "Line" &&
                                name_of(all[0]) != "Sidetone" && snd_mixer_selem_has_capture_volume(all[0]) == 0;
    return is_sole_output ? all : named;
  }

  static std::string_view name_of(snd_mixer_elem_t* control) { return snd_mixer_selem_get_name(control); }

 private:
  std::unique_ptr<snd_mixer_t, Closing<snd_mixer_close>> mixer_;
};

}  // namespace

std::string obstacle_to_playing(const std::string& alsa_name) {
  hush_alsa();
  snd_pcm_t* pcm = nullptr;
  const int error = snd_pcm_open(&pcm, alsa_name.c_str(), SND_PCM_STREAM_PLAYBACK, SND_PCM_NONBLOCK);
  if (error == -EBUSY) return "is in use by another program";
  if (error < 0) return std::string("cannot be opened: ") + snd_strerror(error);
  const std::unique_ptr<snd_pcm_t, Closing<snd_pcm_close>> opened(pcm);

  snd_pcm_hw_params_t* offers = nullptr;
  if (snd_pcm_hw_params_malloc(&offers) < 0) return "";
  const std::unique_ptr<snd_pcm_hw_params_t, Closing<snd_pcm_hw_params_free>> allocated(offers);
  if (snd_pcm_hw_params_any(pcm, offers) < 0) return "offers no sample format";
  if (std::ranges::none_of(jackd_formats,
                           [&](auto format) { return snd_pcm_hw_params_test_format(pcm, offers, format) == 0; })) {
    return "takes no sample format that jackd can write";
  }
  unsigned top_rate_hz = 0;
  snd_pcm_hw_params_get_rate_max(offers, &top_rate_hz, nullptr);
  return top_rate_hz < lowest_rate_hz ? "plays at no more than " + std::to_string(top_rate_hz) + " Hz" : "";
}

std::vector<MixerLevel> playback_levels(const Card& card) {
  std::vector<MixerLevel> levels;
  const Mixer mixer(card);
  for (snd_mixer_elem_t* control : mixer.playback()) {
    MixerLevel& level = levels.emplace_back(MixerLevel{std::string(Mixer::name_of(control))});
    if (long hundredths_db = 0;
        snd_mixer_selem_get_playback_dB(control, SND_MIXER_SCHN_FRONT_LEFT, &hundredths_db) == 0) {
      level.db = static_cast<double>(hundredths_db) / 100;
      level.muted = hundredths_db <= SND_CTL_TLV_DB_GAIN_MUTE;
    }
    if (int on = 1; snd_mixer_selem_has_playback_switch(control) != 0) {
      snd_mixer_selem_get_playback_switch(control, SND_MIXER_SCHN_FRONT_LEFT, &on);
      level.muted = level.muted || on == 0;
    }
  }
  return levels;
}

void set_playback_to_unity(const Card& card) {
  const Mixer mixer(card);
  for (snd_mixer_elem_t* control : mixer.playback()) {
    // Some USB cards call their silent end 0 dB.
    if (long lowest = 0, highest = 0;
        snd_mixer_selem_get_playback_dB_range(control, &lowest, &highest) == 0 && lowest < 0) {
      snd_mixer_selem_set_playback_dB_all(control, 0, -1);
    }
    if (snd_mixer_selem_has_playback_switch(control) != 0) snd_mixer_selem_set_playback_switch_all(control, 1);
  }
}

std::string describe(const std::vector<MixerLevel>& levels) {
  std::string words;
  for (const MixerLevel& level : levels) {
    words += (words.empty() ? "" : ", ") + level.control;
    words += level.muted ? " muted" : level.db ? " at " + text::fixed(*level.db, 1) + " dB" : " at an unknown level";
  }
  return words;
}

}  // namespace reedbar::server
