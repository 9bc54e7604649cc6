#include "calibration/played_note.hpp"

#include "files/audio_file.hpp"
#include "piano/preamp/preamp.hpp"

namespace reedbar::test {

Audio preamp_output(Player& player, int key, double velocity, double seconds, const piano::ReedSettings& settings) {
  Audio audio = player.note(key, velocity, seconds, settings);
  audio.resize(audio.size() / dsp::tick_frames * dsp::tick_frames);
  piano::Preamp preamp(player.sample_rate);
  const Audio ldr_siemens(dsp::tick_frames, 1 / piano::Preamp::dark_ohms);
  for (std::size_t at = 0; at < audio.size(); at += dsp::tick_frames) {
    preamp.process(&audio[at], ldr_siemens.data(), dsp::tick_frames);
  }
  return audio;
}

void write_recording(const std::string& path, AudioView audio, int sample_rate, int channels) {
  files::AudioWriter writer(path, sample_rate, channels, files::AudioWriter::Encoding::float_32);
  writer.write(audio);
  writer.finish();
}

}  // namespace reedbar::test
