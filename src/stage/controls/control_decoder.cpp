#include "stage/controls/control_decoder.hpp"

#include "engine/midi.hpp"

namespace reedbar::stage {
namespace {

// The halves of a pair come together; a fader and the button that has the number 32 above it do not.
constexpr auto longest_gap_in_a_pair = std::chrono::milliseconds(200);

}  // namespace

// Without its low bits, a value must still reach both ends.
float ControlMove::position() const {
  if (fine < 0) return static_cast<float>(value) / midi::max_data;
  return static_cast<float>(value << 7 | fine) / max_14_bit_value;
}

std::vector<ControlMove> ControlDecoder::decode(const SourcedMidi& message, Clock::time_point now) {
  std::vector<ControlMove> moves = moves_in(message, now);
  for (ControlMove& move : moves) move.source = message.source;
  return moves;
}

std::vector<ControlMove> ControlDecoder::moves_in(const SourcedMidi& message, Clock::time_point now) {
  const auto [status, number, value] = message.bytes;
  const int channel = midi::channel(status) + 1;
  const std::uint8_t kind = midi::kind(status);
  if (kind == midi::program_change) return {{ControlKind::program, channel, number, midi::max_data}};
  if (kind == midi::note_on || kind == midi::note_off) {
    const bool pressed = kind == midi::note_on && value > 0;
    return {{ControlKind::note, channel, number, pressed ? midi::max_data : 0, -1, 0, pressed}};
  }
  if (kind != midi::control_change) return {};

  Channel& state = channels_[{message.source, channel}];
  std::vector<ControlMove> moves{{ControlKind::cc, channel, number, value, -1, 0, is_learnable(number)}};
  if (number < fine_controller_offset) state.coarse_values[number] = value;
  add_pair_move(state, now, moves);
  add_parameter_move(state, moves);
  state.last_number = number;
  state.last_time = now;
  return moves;
}

void ControlDecoder::forget(MidiSource source) {
  std::erase_if(channels_, [&](const auto& entry) { return entry.first.first == source; });
}

void ControlDecoder::add_parameter_move(Channel& state, std::vector<ControlMove>& moves) {
  const ControlMove plain = moves.back();
  const int number = plain.number;
  if (number >= midi::unregistered_low && number <= midi::registered_high) {
    const bool is_registered = number >= midi::registered_low;
    const bool is_high = number == midi::unregistered_high || number == midi::registered_high;
    const bool kind_changes = std::exchange(state.is_registered, is_registered) != is_registered;
    if (std::exchange(state.parameter[is_high ? 0 : 1], plain.value) != plain.value || kind_changes) {
      state.coarse_values.erase(midi::data_entry);
    }
    return;
  }
  if (number == midi::reset_controllers) state.parameter = Channel{}.parameter;
  const int parameter = state.parameter[0] << 7 | state.parameter[1];
  const int steps = int{number == midi::data_increment} - int{number == midi::data_decrement};
  if (parameter == max_14_bit_value || (number != midi::data_entry && number != midi::data_entry_fine && steps == 0)) {
    return;
  }
  for (ControlMove& move : moves) move.likely = false;
  const auto coarse = state.coarse_values.find(midi::data_entry);
  if (state.is_registered || (steps == 0 && coarse == state.coarse_values.end())) return;
  moves.insert(moves.begin(), {ControlKind::nrpn, plain.channel, parameter, steps == 0 ? coarse->second : 0,
                               number == midi::data_entry_fine ? plain.value : -1, steps});
}

void ControlDecoder::add_pair_move(Channel& state, Clock::time_point now, std::vector<ControlMove>& moves) {
  const ControlMove plain = moves.back();
  const int number = plain.number % fine_controller_offset;
  const auto coarse = state.coarse_values.find(number);
  if (plain.number >= 2 * fine_controller_offset || !plain.likely || coarse == state.coarse_values.end()) return;
  const bool is_fine = plain.number != number;
  if (is_fine && state.last_number == number && now - state.last_time <= longest_gap_in_a_pair) state.pairs.set(number);
  moves.insert(moves.begin(), {ControlKind::cc14, plain.channel, number, coarse->second, is_fine ? plain.value : -1, 0,
                               state.pairs[number]});
}

}  // namespace reedbar::stage
