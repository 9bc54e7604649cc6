#include <algorithm>

#include "engine/parameters.hpp"

namespace reedbar {
namespace {

using Names = std::span<const std::string_view>;

constexpr Range knob(float default_value) { return {Kind::continuous, 0, 1, default_value}; }
constexpr Range toggle(bool on) { return {Kind::toggle, 0, 1, on ? 1.F : 0.F}; }
constexpr Range decibels(float minimum) { return {Kind::continuous, minimum, 12, 0, Measure::decibels}; }
constexpr Range integer(float minimum, float maximum, float default_value, Measure unit = Measure::none) {
  return {Kind::integer, minimum, maximum, default_value, unit};
}
constexpr Range ratio(float minimum, float maximum, float default_value, Measure unit = Measure::none) {
  return {Kind::continuous, minimum, maximum, default_value, unit, Taper::logarithmic};
}
constexpr Range choice(Names names, float default_value = 0) {
  return {Kind::choice, 0, static_cast<float>(names.size() - 1), default_value, Measure::none, Taper::linear, names};
}

constexpr std::string_view models[] = {"EP200", "200A", "File"};
constexpr std::string_view pickups[] = {"Slot", "Gap"};
constexpr std::string_view circuits[] = {"Off", "File", "Phaser", "Fuzz", "Booster", "Distortion", "Echo", "Wah"};
constexpr std::string_view tone_stacks[] = {"Fender", "Vox", "Marshall"};
constexpr std::string_view tubes[] = {"12AX7", "5751", "12AT7", "12AU7"};
constexpr std::string_view places[] = {"Before drive", "After drive", "After cabinet"};
constexpr std::string_view cabinets[] = {"Off", "File", "1x12", "2x12", "4x12"};

// A dot makes a note half as long again, and T makes it a triplet.
constexpr std::string_view note_values[] = {"Free", "4/1",  "2/1",  "1/1", "1/2",  "1/4.",
                                            "1/4",  "1/4T", "1/8.", "1/8", "1/8T", "1/16"};
constexpr double note_quarters[] = {0, 16, 8, 4, 2, 1.5, 1, 2. / 3, 0.75, 0.5, 1. / 3, 0.25};
static_assert(std::size(note_values) == std::size(note_quarters));

constexpr std::string_view channels[] = {"All", "1",  "2",  "3",  "4",  "5",  "6",  "7", "8",
                                         "9",   "10", "11", "12", "13", "14", "15", "16"};

constexpr std::array group_table{
    GroupInfo{Group::piano, "piano", "Piano"},
    GroupInfo{Group::voicing, "voicing", "Voicing"},
    GroupInfo{Group::overdrive, "overdrive", "Overdrive", Param::drive_on},
    GroupInfo{Group::circuit, "circuit_slot", "Slot A", Param::circuit, Param::circuit_on},
    GroupInfo{Group::circuit_b, "circuit_slot_b", "Slot B", Param::circuit_b, Param::circuit_b_on},
    GroupInfo{Group::circuit_c, "circuit_slot_c", "Slot C", Param::circuit_c, Param::circuit_c_on},
    GroupInfo{Group::tube, "tube", "Tube preamp", Param::tube_on},
    GroupInfo{Group::cabinet, "speaker_cabinet", "Cabinet", Param::cabinet},
    GroupInfo{Group::output, "output", "Output"},
    GroupInfo{Group::player, "player", "Player"},
};

// clang-format off
#define ROW(id, group, range, name, label, description) \
  Parameter{range, Param::id, #id, Group::group, name, label, description}

// `id` is the slot's, and `name` starts the name of each of its rows.
#define SLOT_ROWS(id, name) \
  ROW(id, id, choice(circuits), name, "Circuit", "The pedal in the slot: your netlist or a built-in one"), \
  ROW(id##_1, id, knob(0.5F), name " Knob 1", "Knob 1", "The circuit's first pot or switch"), \
  ROW(id##_2, id, knob(0.5F), name " Knob 2", "Knob 2", "The circuit's second pot or switch"), \
  ROW(id##_3, id, knob(0.5F), name " Knob 3", "Knob 3", "The circuit's third pot or switch"), \
  ROW(id##_4, id, knob(0.5F), name " Knob 4", "Knob 4", "The circuit's fourth pot or switch"), \
  ROW(id##_level, id, decibels(-24), name " Level", "Level", "Gain after the circuit")
#define SLOT_SWITCH_ROWS(id, name) \
  ROW(id##_on, id, toggle(true), name " On", "On", "The slot's footswitch"), \
  ROW(id##_place, id, choice(places, 1), name " Place", "Place", \
      "Where the slot is in the chain; slots in one place run A, B, C"), \
  ROW(id##_sync, id, choice(note_values), name " Sync", "Sync", \
      "Sets the circuit's delay time or LFO cycle to a note value of the tempo")

constexpr Range concert_pitch{Kind::continuous, 415, 466, 440, Measure::hertz};
constexpr Range fader{Kind::continuous, -60, 0, 0, Measure::decibels};
constexpr Range either_way{Kind::continuous, -1, 1, 0};

constexpr std::array<Parameter, parameter_count> table{
  ROW(volume, piano, knob(0.63F), "Volume", "Volume",
      "The pot between preamp and power amp; high settings drive the amp and speakers"),
  ROW(trem_rate, piano, ratio(0.1F, 15, 5.63F, Measure::hertz), "Tremolo Rate", "Trem rate", "Speed of the tremolo"),
  ROW(trem_depth, piano, knob(0.5F), "Tremolo Depth", "Trem depth", "From off to the circuit's whole range of gain"),
  ROW(speaker, piano, knob(0), "Speaker", "Speaker", "From a flat line output to the two small built-in speakers"),

  ROW(pickup, voicing, choice(pickups), "Pickup", "Pickup",
      "Slot: the reed swings through the plate, as recorded. Gap: it approaches it, a mellower voice"),
  ROW(bark, voicing, knob(0.5F), "Bark", "Bark", "How far the reeds swing past the pickup"),
  ROW(hammer, voicing, knob(0.5F), "Hammer", "Hammer", "Hardness of the felt: harder is shorter contact and more clang"),
  ROW(decay, voicing, ratio(0.5F, 2, 1), "Decay", "Decay", "How long notes ring, as a multiple of the real time"),
  ROW(noise, voicing, knob(0.5F), "Action Noise", "Noise", "Sounds of hammers, keys and dampers"),
  ROW(age, voicing, knob(0), "Age", "Age", "More key-to-key variation and more crossover distortion"),
  ROW(mlp, voicing, toggle(false), "Note Corrections", "Corrections", "Learnt per-note corrections to the voicing"),

  ROW(drive_on, overdrive, toggle(false), "Overdrive", "On", "Switches the overdrive in"),
  ROW(drive_gain, overdrive, knob(0.5F), "Overdrive Drive", "Drive", "Gain of the clipping stage"),
  ROW(drive_tone, overdrive, knob(0.5F), "Overdrive Tone", "Tone", "From dark to bright"),
  ROW(drive_level, overdrive, knob(0.5F), "Overdrive Level", "Level", "The pedal's output pot"),

  SLOT_ROWS(circuit, "Circuit"),

  ROW(tube_on, tube, toggle(false), "Tube Preamp", "On", "Switches the tube preamp in"),
  ROW(tube_drive, tube, knob(0.5F), "Tube Drive", "Drive", "How hard the tubes are driven"),
  ROW(tube_bass, tube, knob(0.5F), "Tube Bass", "Bass", "The tone stack's bass pot"),
  ROW(tube_mid, tube, knob(0.5F), "Tube Mid", "Mid", "The tone stack's middle pot"),
  ROW(tube_treble, tube, knob(0.5F), "Tube Treble", "Treble", "The tone stack's treble pot"),
  ROW(tube_presence, tube, knob(0.5F), "Tube Presence", "Presence", "Takes treble out of the feedback, for more bite"),
  ROW(tube_bright, tube, toggle(false), "Tube Bright", "Bright", "The bright switch"),
  ROW(tube_voicing, tube, choice(tone_stacks), "Tube Tone Stack", "Tone stack", "Which amplifier's tone circuit"),
  ROW(tube_type, tube, choice(tubes), "Tube Type", "First tube", "The first tube, from most gain to least"),
  ROW(tube_sag, tube, knob(0.3F), "Tube Sag", "Sag", "How far the supply droops under load"),
  ROW(tube_microphonics, tube, knob(0), "Tube Microphonics", "Microphonics", "Ringing of the first tube's electrodes"),
  ROW(tube_ghost, tube, knob(0), "Tube Ghost Notes", "Ghost", "Faint low notes under the played ones"),
  ROW(tube_level, tube, decibels(-24), "Tube Level", "Level", "Gain after the tube preamp"),

  ROW(reverb_mix, output, knob(0), "Reverb Mix", "Reverb", "How much of the room is heard; off at 0"),
  ROW(reverb_decay, output, ratio(0.3F, 8, 1.8F, Measure::seconds), "Reverb Decay", "Room decay",
      "Time for the room to fall by 60 dB"),
  ROW(reverb_size, output, knob(0.5F), "Reverb Size", "Room size", "From a booth to a hall"),
  ROW(width, output, knob(0), "Width", "Width", "Stereo spread that cancels exactly in mono"),
  ROW(level, output, decibels(-40), "Level", "Level", "The preset's loudness: clean gain after all effects"),

  ROW(tuning, player, concert_pitch, "Tuning", "Tuning", "Pitch of A4"),
  ROW(transpose, player, integer(-24, 24, 0, Measure::semitones), "Transpose", "Transpose", "Shifts the keyboard"),
  ROW(full_range, player, toggle(true), "Full Range", "88 keys", "Keys 21 to 108, rather than the real 33 to 96"),
  ROW(dynamics, player, knob(0.5F), "Dynamics", "Dynamics", "Loudness range from soft to hard; 0 is the bare physics"),
  ROW(velocity_curve, player, either_way, "Velocity Curve", "Touch", "Below 0 a heavier touch, above 0 a lighter one"),
  ROW(velocity_max, player, integer(1, 127, 127), "Velocity Maximum", "Top velocity",
      "The velocity that gives the hardest blow"),
  ROW(release_velocity, player, toggle(false), "Release Velocity", "Release vel.",
      "Lets the speed of a key's release move its damper"),
  ROW(pedal_invert, player, toggle(false), "Pedal Invert", "Invert pedal", "For a sustain pedal wired backwards"),
  ROW(pedal_min, player, integer(0, 127, 25), "Pedal Minimum", "Pedal min", "The CC64 value where the dampers start to lift"),
  ROW(pedal_max, player, integer(0, 127, 95), "Pedal Maximum", "Pedal max", "The CC64 value where the dampers are clear"),
  ROW(midi_channel, player, choice(channels), "MIDI Channel", "Channel", "The channel to listen on"),

  ROW(trem_sync, piano, choice(note_values), "Tremolo Sync", "Trem sync",
      "Sets a cycle of the tremolo to a note value of the tempo"),
  SLOT_SWITCH_ROWS(circuit, "Circuit"),
  SLOT_ROWS(circuit_b, "Circuit B"),
  SLOT_SWITCH_ROWS(circuit_b, "Circuit B"),
  SLOT_ROWS(circuit_c, "Circuit C"),
  SLOT_SWITCH_ROWS(circuit_c, "Circuit C"),
  ROW(cabinet, cabinet, choice(cabinets), "Cabinet", "Cabinet",
      "Your impulse response, an open 1×12, a 2×12 or a closed 4×12"),
  ROW(pan_depth, output, knob(0), "Pan Depth", "Pan", "How far the tremolo's oscillator moves the sound from side to side"),
  ROW(master, player, fader, "Master", "Master", "Loudness that no preset changes; silent at the bottom"),
  ROW(mute, player, toggle(false), "Mute", "Mute", "Silences the output while the piano plays on"),
  ROW(limiter, player, toggle(false), "Limiter", "Limiter", "Lets nothing past −0.3 dBFS, and changes nothing below −3"),
  ROW(tails, player, toggle(false), "Tails", "Tails", "Lets an echo or reverb ring out when it is switched off"),
  ROW(key_low, player, integer(0, 127, 0), "Lowest Key", "Lowest key", "Keys below this are left to another instrument"),
  ROW(key_high, player, integer(0, 127, 127), "Highest Key", "Highest key", "Keys above this are left to another instrument"),
  ROW(mpe, player, toggle(false), "MPE", "MPE", "Gives each note its own bend, with channel 1 as the master channel"),
  ROW(midi_volume, player, toggle(false), "MIDI Volume", "MIDI volume", "Obeys CC7 (volume) and CC10 (pan)"),
  ROW(midi_programs, player, toggle(false), "MIDI Programs", "MIDI programs", "Lets a program change load a preset"),
  ROW(aux, piano, toggle(false), "Aux Output", "Aux", "Takes the sound ahead of the power amp and speakers, as studios do"),
  ROW(model, piano, choice(models), "Model", "Model", "Which piano: an EP200, a 200A or your voicing file. No preset changes it"),
};
#undef SLOT_SWITCH_ROWS
#undef SLOT_ROWS
#undef ROW
// clang-format on

constexpr bool in_enum_order() {
  int index = 0;
  return std::all_of(table.begin(), table.end(), [&](const Parameter& row) { return row.param == Param{index++}; });
}
static_assert(in_enum_order());

}  // namespace

std::span<const Parameter, parameter_count> parameters() noexcept { return table; }
std::span<const GroupInfo> groups() noexcept { return group_table; }

double quarter_notes(float sync) noexcept { return note_quarters[static_cast<std::size_t>(sync)]; }

}  // namespace reedbar
