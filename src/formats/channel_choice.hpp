#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "engine/mpe_zones.hpp"
#include "engine/parameters.hpp"
#include "formats/midi_file.hpp"

// Which of a MIDI file's channels are played.
namespace reedbar::formats {

/// Reads a list such as "1-4,7", or "all". Throws text::InputError.
ChannelSet parse_channels(std::string_view list);

struct ChannelChoice {
  ChannelSet channels;
  std::string notice;  // Of something that the user may not expect; or "".
};

/// Those of the list. Without one, all but General MIDI's drums, if anything else would be heard.
ChannelChoice choose_channels(const std::optional<std::string>& list, const formats::Performance& performance,
                              const ParameterValues& values);

}  // namespace reedbar::formats
