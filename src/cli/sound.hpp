#pragma once

#include <memory>

#include "cli/commands.hpp"
#include "engine/engine.hpp"
#include "formats/midi_file.hpp"

// What `render` and `demo` share.
namespace reedbar::cli {

/// An engine with the preset, settings and files that the options ask for.
std::unique_ptr<Engine> make_engine(const RenderOptions& options);

/// Plays a performance into the options' output file, until the last tail has ended.
int render_performance(const formats::Performance& performance, const RenderOptions& options);

}  // namespace reedbar::cli
