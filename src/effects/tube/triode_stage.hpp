#pragma once

#include "effects/tube/junction_table.hpp"

namespace reedbar::effects::tube {

inline constexpr double supply_volts = 300;

/// A common-cathode stage. The defaults are the input stage of countless guitar amplifiers.
///
///                                                 supply ── plate R ──┬── out
///     in ── source R ── coupling C ──┬── stopper R ── grid  (triode)  plate
///                                  leak R                   cathode ── cathode R ∥ C ── feedback
struct StageParts {
  circuit::TriodeModel tube;
  double source_ohms = 1e3;
  double coupling_farads = 22e-9;
  double leak_ohms = 1e6;
  double stopper_ohms = 68e3;
  double plate_ohms = 100e3;
  double cathode_ohms = 1.5e3;
  double cathode_farads = 22e-6;
};

/// One gain stage as a wave digital filter with the triode at its root.
///
/// The coupling and cathode capacitors follow the trapezoidal rule. The tube's own capacitances, which give the Miller
/// effect, follow Gear's second-order rule: the trapezoidal one would ring at Nyquist each time the grid conducts.
/// This is the plain statement of a stage; TriodeLanes plays several at once.
/// Construct it off the audio thread; the rest is real-time safe.
class TriodeStage {
 public:
  TriodeStage(const StageParts& parts, double sample_rate);

  /// Returns to the operating point.
  void reset() noexcept;

  /// Returns how far the plate is from its resting voltage. `feedback_volts` lifts the foot of the cathode resistor.
  double step(double input_volts, double rail_volts = supply_volts, double feedback_volts = 0) noexcept {
    return advance(table_, input_volts, rail_volts, feedback_volts);
  }

  /// The same by Newton's method: the slow, plain statement that the table is held to.
  double step_exactly(double input_volts, double rail_volts = supply_volts, double feedback_volts = 0) noexcept {
    return advance(junction_, input_volts, rail_volts, feedback_volts);
  }

  /// What the last step drew from the rail, beyond the resting current.
  double extra_amperes() const noexcept { return plate_amperes_ - rest_.amperes; }

  double resting_plate_volts() const noexcept { return rest_.volts.plate + rest_.cathode_volts; }
  double resting_cathode_volts() const noexcept { return rest_.cathode_volts; }

  /// The size of the small-signal gain in the midrange. The stage inverts.
  double gain() const noexcept { return rest_.gain; }

 private:
  friend struct TriodeLanes;

  struct OperatingPoint {
    Ports volts;
    double cathode_volts, coupling_volts, amperes, gain;
  };

  static OperatingPoint find_rest(const StageParts& parts) noexcept;

  template <class Junction>
  double advance(const Junction& junction, double input_volts, double rail_volts, double feedback_volts) noexcept {
    // The Thévenin sources behind the grid's and the plate's resistance.
    const double coupled_volts = input_volts - coupling_wave_;
    const double cathode_volts = cathode_wave_ + feedback_volts;
    const Ports source{leak_share_ * coupled_volts - cathode_volts, rail_volts - cathode_volts};

    const Ports volts = junction.port_volts((from_source_ * source + from_older_ * older_) + from_last_ * last_);
    older_ = last_;
    last_ = volts;

    const double grid_amperes = siemens_.grid * (source.grid - volts.grid);
    plate_amperes_ = siemens_.plate * (source.plate - volts.plate);
    coupling_wave_ += coupling_step_ohms_ * (input_siemens_ * coupled_volts + leak_share_ * grid_amperes);
    cathode_wave_ += cathode_step_ohms_ * (grid_amperes + plate_amperes_ - cathode_siemens_ * cathode_wave_);
    return volts.plate + (cathode_volts - resting_plate_volts());
  }

  OperatingPoint rest_;
  double coupling_step_ohms_;  // T/C: twice the capacitor's port resistance.
  double cathode_step_ohms_;
  double cathode_siemens_;
  double input_siemens_;  // Of the loop through source, coupling capacitor and leak.
  double leak_share_;
  Ports siemens_;
  TriodeJunction junction_;
  PortMatrix from_source_, from_last_, from_older_;  // The adaptor: what each adds to the incident waves.
  JunctionTable table_;

  double coupling_wave_ = 0;
  double cathode_wave_ = 0;
  Ports last_, older_;
  double plate_amperes_ = 0;
};

}  // namespace reedbar::effects::tube
