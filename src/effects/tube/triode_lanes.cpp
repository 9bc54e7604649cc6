#include "effects/tube/triode_lanes.hpp"

namespace reedbar::effects::tube {

void TriodeLanes::State::copy_lane(int to, const State& other, int from) noexcept {
  coupling_wave[to] = other.coupling_wave[from];
  cathode_wave[to] = other.cathode_wave[from];
  volts.grid[to] = other.volts.grid[from];
  volts.plate[to] = other.volts.plate[from];
  incident.grid[to] = other.incident.grid[from];
  incident.plate[to] = other.incident.plate[from];
}

void TriodeLanes::seat(int lane, const TriodeStage& stage) noexcept {
  const auto put = [lane](PortLanes& lanes, const Ports& value) {
    lanes.grid[lane] = value.grid;
    lanes.plate[lane] = value.plate;
  };
  leak_share[lane] = stage.leak_share_;
  coupling_per_input[lane] = stage.coupling_step_ohms_ * stage.input_siemens_;
  coupling_per_grid[lane] = stage.coupling_step_ohms_ * stage.leak_share_ * stage.siemens_.grid;
  cathode_kept[lane] = 1 - stage.cathode_step_ohms_ * stage.cathode_siemens_;
  cathode_per_grid[lane] = stage.cathode_step_ohms_ * stage.siemens_.grid;
  cathode_per_plate[lane] = stage.cathode_step_ohms_ * stage.siemens_.plate;

  const Ports input = stage.from_source_ * Ports{stage.leak_share_, 0}, cathode = stage.from_source_ * Ports{-1, -1};
  put(from_input, input);
  put(from_rail, stage.from_source_.from_plate);
  put(from_feedback, cathode);
  put(from_coupling, -1 * input);
  put(from_cathode, cathode);
  put(from_last_grid, stage.from_last_.from_grid + coupling_per_grid[lane] * input - cathode_per_grid[lane] * cathode);
  put(from_last_plate, stage.from_last_.from_plate - cathode_per_plate[lane] * cathode);
  put(from_older_grid, stage.from_older_.from_grid);
  put(from_older_plate, stage.from_older_.from_plate);

  const auto& rest = stage.rest_;
  plate_siemens[lane] = stage.siemens_.plate;
  resting_amperes[lane] = rest.amperes;
  resting_plate_volts[lane] = stage.resting_plate_volts();
  per_gain[lane] = 1 / stage.gain();

  const JunctionTable& table = stage.table_;
  const auto put_parabola = [lane](JunctionTable::Parabola<Lanes>& lanes, const JunctionTable::Parabola<double>& own) {
    lanes.constant[lane] = own.constant;
    lanes.linear[lane] = own.linear;
    lanes.square[lane] = own.square;
  };
  resting_plate_wave[lane] = table.resting_plate_wave();
  put_parabola(onset, table.onset());
  put_parabola(span, table.span());
  cells[lane] = table.cells();

  state.coupling_wave[lane] = rest.coupling_volts;
  state.cathode_wave[lane] = rest.cathode_volts;
  put(state.volts, rest.volts);
  put(state.incident, (stage.from_last_ + stage.from_older_) * rest.volts + rest.cathode_volts * cathode -
                          rest.coupling_volts * input - Ports{0, table.resting_plate_wave()});
}

}  // namespace reedbar::effects::tube
