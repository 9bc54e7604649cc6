#include "formats/channel_choice.hpp"

#include "text/input_error.hpp"
#include "text/numbers.hpp"
#include "text/words.hpp"

namespace reedbar::formats {
namespace {

constexpr int drum_channel = 9;

std::string listed(ChannelSet channels) {
  std::string list;
  for (int channel = 0; channel < midi::channel_count; ++channel) {
    if (channels[channel]) list.append(list.empty() ? "" : ",").append(std::to_string(channel + 1));
  }
  return list;
}

}  // namespace

ChannelSet parse_channels(std::string_view list) {
  if (text::equal_ignoring_case(text::trimmed(list), "all")) return ChannelSet().set();
  ChannelSet channels;
  for (const std::string_view item : text::split(list, ',')) {
    const auto ends = text::split(item, '-');
    const long long first = text::parse_integer(text::trimmed(ends.front())).value_or(0);
    const long long last = text::parse_integer(text::trimmed(ends.back())).value_or(0);
    if (ends.size() > 2 || first < 1 || last < first || last > midi::channel_count) {
      throw text::InputError("--channels takes channels from 1 to 16, such as 1-4,7, not " + text::in_quotes(item));
    }
    for (auto channel = static_cast<std::size_t>(first); channel <= static_cast<std::size_t>(last); ++channel) {
      channels.set(channel - 1);
    }
  }
  return channels;
}

ChannelChoice choose_channels(const std::optional<std::string>& list, const formats::Performance& performance,
                              const ParameterValues& values) {
  const ChannelSet with_notes = performance.note_channels;
  if (list) {
    const ChannelSet chosen = parse_channels(*list);
    if (with_notes.none() || (chosen & with_notes).any()) return {chosen, ""};
    return {chosen, "warning: no note is on those channels; its notes are on " + listed(with_notes)};
  }
  const bool in_a_zone = values[Param::mpe] != 0 || performance.mpe_channels[drum_channel];
  if (!with_notes[drum_channel] || with_notes.count() == 1 || in_a_zone || values[Param::midi_channel] != 0) {
    return {ChannelSet().set(), ""};
  }
  return {ChannelSet().set().reset(drum_channel),
          "channel 10 is left out, as General MIDI has its drums there; --channels 1-16 plays it too"};
}

}  // namespace reedbar::formats
