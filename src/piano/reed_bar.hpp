#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "dsp/isa.hpp"
#include "dsp/ramp.hpp"
#include "piano/keys.hpp"
#include "piano/plate.hpp"
#include "piano/reed.hpp"
#include "piano/reed_settings.hpp"
#include "piano/thump.hpp"
#include "piano/voiced_reeds.hpp"

namespace reedbar::piano {

/// Hammers, reeds, dampers and the pickup plate. Keeps the contract of dsp::ControlClock; all but the constructor is
/// for the audio thread. Keys run from lowest_key to highest_key, and events may come between any two frames.
class ReedBar {
 public:
  ReedBar(double sample_rate, const Voicing& voicing, dsp::Isa isa = dsp::best_isa());
  ReedBar(const ReedBar&) = delete;
  ReedBar& operator=(const ReedBar&) = delete;

  /// Stills every reed and rests every damper. Pitches stay.
  void reset(const ReedSettings& settings) noexcept;

  /// Takes new settings. The reeds keep their own time, so this may come at any frame.
  void tick(const ReedSettings& settings) noexcept;

  /// Writes the voltage on the pickup plate. It decays to exactly 0.
  void process(float* volts, int frames) noexcept;

  /// Retunes a reed, ringing or not. Reeds start in equal temperament. One tuned above 0.45 of the sample rate is mute.
  void set_pitch(int key, double hz) noexcept;

  /// The pitches of the whole keyboard, so that the reeds that a blow shakes are in tune. 0 is a silent key.
  void tune_rattle(std::span<const double> keys_hz) noexcept { thump_.tune(keys_hz); }

  /// Null is the voicing that the bar was made with. A ringing reed keeps its old one until it has come to rest. The
  /// caller keeps a reference to each, so that none is freed here.
  void set_voicing(const std::shared_ptr<const VoicedReeds>& voicing) noexcept;

  const VoicedReeds& voiced_reeds() const noexcept { return *voicing_; }

  /// A key goes down: its damper lifts and its hammer strikes. Both values run from 0 to 1.
  void press(int key, float velocity, float soft_pedal) noexcept;

  /// A key comes up, and its damper falls as far as the pedals let it. An ordinary release velocity is 0.5.
  void release(int key, float release_velocity) noexcept;

  /// How far the pedals hold this key's damper off its reed: 0 not at all, 1 clear of it.
  void set_pedal_lift(int key, float lift) noexcept;

  /// Multiplies one reed's pitch; it glides if it is ringing.
  void set_bend(int key, double ratio) noexcept;

  /// How much of the reed, and of its key's noises, is heard: 0 to 1.
  void set_level(int key, float gain) noexcept;

  /// Fades a reed out within 5 ms and stills it. It needs a new level before its next blow.
  void stop(int key) noexcept;

  /// Makes a spare reed that is still the twin of a key's, but for its pitch. Every other call takes the spare's number
  /// in place of a key.
  void copy_to_spare(int key, int spare) noexcept;

  bool sounding(int key) const noexcept { return has_reed(key) && reeds_[index_of(key)].sounding(); }
  int sounding_reeds() const noexcept { return sounding_count_; }

  /// The number of one of those.
  int sounding_reed(int which) const noexcept { return number_at(static_cast<int>(sounding_[which] - reeds_.data())); }

  /// Whether process() gives only zeros until the next press or release; the engine then stops ticking it.
  bool silent() const noexcept { return sounding_count_ == 0 && thump_.silent(); }

 private:
  /// The plate as one pickup law has it. Both are heard only while the setting changes.
  struct Pickup {
    PickupLaw law;
    Plate plate;
    bool heard = false;
    Stretch capacitance{};
  };

  static constexpr int reed_count = key_count + spare_count;

  static bool has_reed(int key) noexcept {
    return (key >= lowest_key && key <= highest_key) || (key >= first_spare && key < reed_numbers);
  }
  static int index_of(int key) noexcept { return key < first_spare ? key - lowest_key : key - first_spare + key_count; }
  static int number_at(int index) noexcept {
    return index < key_count ? index + lowest_key : index - key_count + first_spare;
  }
  int key_of(int number) const noexcept { return number < first_spare ? number : key_of_spare_[number - first_spare]; }

  void glide_plate(double share) noexcept;
  void begin_stretch() noexcept;
  void move_levels() noexcept;
  void add_capacitance(const Reed& reed, float weight) noexcept;
  void write_volts(float* volts, int frames) noexcept;
  void end_stretch() noexcept;
  void come_to_rest() noexcept;

  ReedContext context_;
  const std::shared_ptr<const VoicedReeds> own_voicing_;
  std::shared_ptr<const VoicedReeds> voicing_ = own_voicing_;
  PlateCorners plate_ = own_voicing_->plate();
  std::array<std::shared_ptr<const VoicedReeds>, reed_count>
      voicing_of_reed_;  // Which holds the design that it rings by.
  std::vector<Reed> reeds_;
  std::array<Reed*, reed_count> sounding_{};
  int sounding_count_ = 0;
  std::array<int, spare_count> key_of_spare_{};
  bool levels_plain_ = true;  // Every sounding reed is heard in full.
  Thump thump_;
  std::array<Pickup, 2> pickups_;
  dsp::Ramp gap_share_;
  unsigned stretches_ = 0;  // Since the bar was at rest.
  int frame_ = 0;           // Within the present stretch of 32 frames, all of which is worked out at its first frame.
};

}  // namespace reedbar::piano
