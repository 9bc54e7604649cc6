#pragma once

#include "dsp/filters.hpp"
#include "piano/pickup.hpp"
#include "piano/rolloff.hpp"
#include "piano/voicing.hpp"

namespace reedbar::piano {

/// With the gap law the leak is the schematic's 287 kΩ against 240 pF, and only the preamp's input trims the bass.
inline PlateCorners plate_corners(const Voicing& voicing, PickupLaw law) noexcept {
  return law == PickupLaw::slot ? voicing.plate : PlateCorners{.leak_hz = 2312, .coupling_hz = 0};
}

/// The one plate that all reeds share. Its charge leaks away, so only changes of capacitance are heard.
class Plate {
 public:
  Plate(const PlateCorners& corners, double sample_rate) noexcept
      : leak_(corners.leak_hz, sample_rate), coupling_(corners.coupling_hz, sample_rate) {
    rolloff_.tune(corners.rolloff_us, sample_rate);
  }

  void tune(const PlateCorners& corners, double sample_rate) noexcept {
    leak_.tune(corners.leak_hz, sample_rate);
    coupling_.tune(corners.coupling_hz, sample_rate);
    rolloff_.tune(corners.rolloff_us, sample_rate);
  }

  void reset() noexcept {
    leak_.reset();
    coupling_.reset();
    rolloff_.reset();
  }

  float volts(float capacitance) noexcept { return rolloff_.step(coupling_.high_pass(leak_.high_pass(capacitance))); }

 private:
  dsp::OnePole leak_;
  dsp::OnePole coupling_;
  Rolloff rolloff_;
};

}  // namespace reedbar::piano
