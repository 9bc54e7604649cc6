#include "engine/parameters.hpp"

#include "support/catch.hpp"
#include "text/numbers.hpp"

using namespace reedbar;

TEST_CASE("Released parameters keep their order, ranges and defaults") {
  std::string table;
  for (const Parameter& row : parameters()) {
    table.append(row.id);
    for (const float number : {row.minimum, row.maximum, row.default_value}) {
      table.append(" ").append(text::shortest(number));
    }
    table += ", ";
  }
  CHECK(table.substr(0, table.find("midi_channel")) ==
        "volume 0 1 0.63, trem_rate 0.1 15 5.63, trem_depth 0 1 0.5, speaker 0 1 0, pickup 0 1 0, bark 0 1 0.5, "
        "hammer 0 1 0.5, decay 0.5 2 1, noise 0 1 0.5, age 0 1 0, mlp 0 1 0, drive_on 0 1 0, drive_gain 0 1 0.5, "
        "drive_tone 0 1 0.5, drive_level 0 1 0.5, circuit 0 7 0, circuit_1 0 1 0.5, circuit_2 0 1 0.5, "
        "circuit_3 0 1 0.5, circuit_4 0 1 0.5, circuit_level -24 12 0, tube_on 0 1 0, tube_drive 0 1 0.5, "
        "tube_bass 0 1 0.5, tube_mid 0 1 0.5, tube_treble 0 1 0.5, tube_presence 0 1 0.5, tube_bright 0 1 0, "
        "tube_voicing 0 2 0, tube_type 0 3 0, tube_sag 0 1 0.3, tube_microphonics 0 1 0, tube_ghost 0 1 0, "
        "tube_level -24 12 0, reverb_mix 0 1 0, reverb_decay 0.3 8 1.8, reverb_size 0 1 0.5, width 0 1 0, "
        "level -40 12 0, tuning 415 466 440, transpose -24 24 0, full_range 0 1 1, dynamics 0 1 0.5, "
        "velocity_curve -1 1 0, velocity_max 1 127 127, release_velocity 0 1 0, pedal_invert 0 1 0, "
        "pedal_min 0 127 25, pedal_max 0 127 95, ");
  CHECK(table.substr(table.find("midi_channel")) ==
        "midi_channel 0 16 0, trem_sync 0 11 0, circuit_on 0 1 1, circuit_place 0 2 1, circuit_sync 0 11 0, "
        "circuit_b 0 7 0, circuit_b_1 0 1 0.5, circuit_b_2 0 1 0.5, circuit_b_3 0 1 0.5, circuit_b_4 0 1 0.5, "
        "circuit_b_level -24 12 0, circuit_b_on 0 1 1, circuit_b_place 0 2 1, circuit_b_sync 0 11 0, "
        "circuit_c 0 7 0, circuit_c_1 0 1 0.5, circuit_c_2 0 1 0.5, circuit_c_3 0 1 0.5, circuit_c_4 0 1 0.5, "
        "circuit_c_level -24 12 0, circuit_c_on 0 1 1, circuit_c_place 0 2 1, circuit_c_sync 0 11 0, "
        "cabinet 0 4 0, pan_depth 0 1 0, master -60 0 0, mute 0 1 0, limiter 0 1 0, tails 0 1 0, "
        "key_low 0 127 0, key_high 0 127 127, mpe 0 1 0, midi_volume 0 1 0, midi_programs 0 1 0, aux 0 1 0, model 0 2 "
        "0, ");
}

TEST_CASE("A fader covers each range through its taper, and back") {
  for (const Parameter& row : parameters()) {
    CAPTURE(row.id);
    CHECK(row.from_fader(-1) == row.minimum);
    CHECK(row.from_fader(1) == Approx(row.maximum));
    CHECK(row.from_fader(row.to_fader(row.default_value)) == Approx(row.default_value).margin(1e-5));
    CHECK(row.clamped(NAN) == row.default_value);
    CHECK(row.parse(row.display(row.maximum)) == row.maximum);
  }
  CHECK(parameter(Param::decay).from_fader(0.5F) == Approx(1));
}

TEST_CASE("A setting may be typed in the ways that people type it") {
  ParameterValues values;
  for (const char* typed : {"Volume = 0,25", "tube_type=5751", "circuit=FUZZ", "level=-6dB", "drive_on=On"}) {
    values.assign(typed);
  }
  CHECK(values[Param::volume] == 0.25F);
  CHECK(values[Param::tube_type] == 1);
  CHECK(values[Param::circuit] == 3);
  CHECK(values[Param::level] == -6);
  CHECK(values[Param::drive_on] == 1);
}

TEST_CASE("A wrong setting says what would be right, and changes nothing") {
  ParameterValues values;
  CHECK_THROWS_WITH(values.assign("trem_dept=1"), says("did you mean 'trem_depth'?"));
  CHECK_THROWS_WITH(values.assign("volume=63"), says("volume must be a number from 0 to 1, not '63'"));
  CHECK_THROWS_WITH(values.assign("transpose=0.5"), says("a whole number"));
  CHECK_THROWS_WITH(values.assign("pickup=plate"), says("Slot, Gap"));
  CHECK_THROWS_WITH(values.assign("volume=nan"), says("not 'nan'"));
  CHECK_THROWS_WITH(values.assign("volume"), says("ID=VALUE"));
  CHECK(values == ParameterValues());
}

TEST_CASE("A sound replaces every value but the player's") {
  ParameterValues values;
  values.assign("transpose=3");
  values.assign("speaker=1");
  values.take_sound({});
  CHECK(values[Param::transpose] == 3);
  CHECK(values[Param::speaker] == 0);
}
