#include "engine/midi_tuning.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "dsp/units.hpp"

// A `body` is what lies between F0 and F7: the maker, the device, and for a universal message two bytes of its kind.
namespace reedbar {
namespace {

constexpr std::uint8_t non_real_time_id = 0x7E, real_time_id = 0x7F, roland_id = 0x41, yamaha_id = 0x43;
constexpr std::uint8_t device_control = 4, tuning_messages = 8, general_midi = 9;
constexpr std::uint8_t master_fine = 3, master_coarse = 4;
constexpr std::size_t universal_header_bytes = 4;

enum TuningForm : std::uint8_t {
  bulk_dump = 1,
  single_notes = 2,
  bulk_dump_with_bank = 4,
  coarse_octave_dump = 5,
  fine_octave_dump = 6,
  single_notes_with_bank = 7,
  coarse_octave = 8,
  fine_octave = 9,
};

constexpr std::array<std::uint8_t, 5> xg_system_on{0x4C, 0, 0, 0x7E, 0};

MidiTuning::Keys all_keys() noexcept { return MidiTuning::Keys().set(); }

double semitones_from_cents_byte(std::uint8_t byte) noexcept { return (byte - 64) / 100.; }

}  // namespace

void MidiTuning::set_own(const Tuning& tuning) noexcept {
  own_ = tuning;
  drop_pitches();
}

void MidiTuning::drop_pitches() noexcept {
  for (auto& keys : pitches_) keys.fill(NAN);
}

void MidiTuning::reset() noexcept {
  drop_pitches();
  fine_semitones_ = 0;
  coarse_semitones_ = 0;
}

double MidiTuning::hz(int channel, int key, double semitones) const noexcept {
  const float sent = pitches_[channel][key];
  const double untransposed = std::isnan(sent) ? own_.hz[key] : dsp::hz_from_key(sent);
  const double shift = semitones + fine_semitones_ + coarse_semitones_;
  return shift == 0 ? untransposed : untransposed * std::exp2(shift / 12);
}

MidiTuning::Change MidiTuning::receive(Bytes message) noexcept {
  if (message.size() < universal_header_bytes + 2) return {};
  if (message.front() != midi::system_exclusive || message.back() != midi::end_of_exclusive) return {};
  const Bytes body = message.subspan(1, message.size() - 2);
  if (std::ranges::any_of(body, [](std::uint8_t byte) { return byte > midi::max_data; })) return {};

  Change change;
  if (body[0] == non_real_time_id || body[0] == real_time_id) change = universal(body);
  if (body[0] == roland_id) change = roland(body);
  if (body[0] == yamaha_id) change.reset = body[1] >> 4 == 1 && std::ranges::equal(body.subspan(2), xg_system_on);
  if (!change.reset) return change;
  reset();
  return {all_keys(), true};
}

MidiTuning::Change MidiTuning::universal(Bytes body) noexcept {
  const bool real_time = body[0] == real_time_id;
  const std::uint8_t kind = body[2], form = body[3];
  const Bytes data = body.subspan(universal_header_bytes);
  if (kind == tuning_messages) {
    const Keys changed = tuning_standard(body);
    return {real_time ? changed : Keys()};
  }
  // General MIDI on, off, and level 2 on.
  if (kind == general_midi) return {.reset = !real_time && form >= 1 && form <= 3 && data.empty()};
  if (kind != device_control || !real_time || data.size() != 2) return {};
  if (form == master_fine) fine_semitones_ = midi::signed_share(data[1] << 7 | data[0]);
  if (form == master_coarse) coarse_semitones_ = data[1] - 64;
  return {form == master_fine || form == master_coarse ? all_keys() : Keys()};
}

// There is one tuning, so a message acts on it whichever bank and program it names.
MidiTuning::Keys MidiTuning::tuning_standard(Bytes body) noexcept {
  const Bytes data = body.subspan(universal_header_bytes);
  if (data.size() < 3) return {};
  switch (body[3]) {
    case single_notes: return tune_keys(data.subspan(1));
    case single_notes_with_bank: return tune_keys(data.subspan(2));
    case coarse_octave:
    case fine_octave:
      return tune_octave(ChannelSet(data[0] << 14 | data[1] << 7 | data[2]), data.subspan(3),
                         body[3] == fine_octave ? 2 : 1);
    default: take_dump(body); return {};
  }
}

void MidiTuning::take_dump(Bytes body) noexcept {
  constexpr std::size_t name_bytes = 16, key_bytes = 3;
  const std::uint8_t form = body[3];
  const std::size_t start = universal_header_bytes + (form == bulk_dump ? 1 : 2) + name_bytes;
  if (body[0] != non_real_time_id || body.size() <= start) return;
  // The first form's checksum was ill defined, and senders differ on it.
  if (form != bulk_dump && std::accumulate(body.begin(), body.end(), 0, std::bit_xor()) != 0) return;
  const Bytes table = body.subspan(start, body.size() - start - 1);
  if (form == coarse_octave_dump || form == fine_octave_dump) {
    tune_octave(ChannelSet().set(), table, form == fine_octave_dump ? 2 : 1);
  } else if ((form == bulk_dump || form == bulk_dump_with_bank) && table.size() == 128 * key_bytes) {
    for (int key = 0; key < 128; ++key) tune_key(key, table.subspan(key * key_bytes, key_bytes));
  }
}

MidiTuning::Keys MidiTuning::tune_keys(Bytes count_and_changes) noexcept {
  constexpr std::size_t change_bytes = 4;
  Bytes changes = count_and_changes.subspan(1);
  if (changes.size() != count_and_changes[0] * change_bytes) return {};
  Keys changed;
  for (; !changes.empty(); changes = changes.subspan(change_bytes)) {
    if (tune_key(changes[0], changes.subspan(1, 3))) changed.set(changes[0]);
  }
  return changed;
}

// A key number and 14 bits of a semitone. The highest value means "no change".
bool MidiTuning::tune_key(int key, Bytes pitch) noexcept {
  const int steps = pitch[0] << 14 | pitch[1] << 7 | pitch[2];
  if (steps == (1 << 21) - 1) return false;
  for (auto& keys : pitches_) keys[key] = static_cast<float>(steps) / (1 << 14);
  return true;
}

MidiTuning::Keys MidiTuning::tune_octave(ChannelSet channels, Bytes offsets, std::size_t bytes_each) noexcept {
  if (offsets.size() != 12 * bytes_each) return {};
  for (int pitch_class = 0; pitch_class < 12; ++pitch_class) {
    const Bytes offset = offsets.subspan(pitch_class * bytes_each);
    tune_pitch_class(
        channels, pitch_class,
        bytes_each == 1 ? semitones_from_cents_byte(offset[0]) : midi::signed_share(offset[0] << 7 | offset[1]));
  }
  return all_keys();
}

MidiTuning::Keys MidiTuning::tune_pitch_class(ChannelSet channels, int pitch_class, double semitones) noexcept {
  Keys changed;
  for (int key = pitch_class; key < 128; key += 12) {
    changed.set(key);
    for (int channel = 0; channel < midi::channel_count; ++channel) {
      if (channels[channel]) pitches_[channel][key] = static_cast<float>(key + semitones);
    }
  }
  return changed;
}

// After the device come 42 (GS) and 12 (set), an address of three bytes, the values, and a checksum.
MidiTuning::Change MidiTuning::roland(Bytes body) noexcept {
  constexpr int first_scale_address = 0x40, reset_address = 0x7F;
  if (body.size() < 9 || body[2] != 0x42 || body[3] != 0x12 || body[4] != 0x40) return {};
  if (std::accumulate(body.begin() + 4, body.end(), 0) % 128 != 0) return {};
  const int block = body[5], address = body[6];
  const Bytes values = body.subspan(7, body.size() - 8);
  if (block == 0) return {.reset = address == reset_address && values.size() == 1};
  const int first = address - first_scale_address;
  if (block >> 4 != 1 || first < 0 || first + std::ssize(values) > 12) return {};
  const int part = block & 15, channel = part == 0 ? 9 : part < 10 ? part - 1 : part;  // The drum part comes first.
  Change change;
  for (int i = 0; i < std::ssize(values); ++i) {
    change.ringing |= tune_pitch_class(ChannelSet().set(channel), first + i, semitones_from_cents_byte(values[i]));
  }
  return change;
}

}  // namespace reedbar
