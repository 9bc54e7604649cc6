#pragma once

#include "formats/midi_file.hpp"

namespace reedbar::formats {

/// Nine bars in E flat: soft chords, a riff that barks, and a close in which the mod wheel brings up the tremolo.
Performance demo_performance();

}  // namespace reedbar::formats
