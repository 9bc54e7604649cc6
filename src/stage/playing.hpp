#pragma once

// The commands that need nothing but the engine. Each keeps the references that it is given.
namespace reedbar::stage {

class Controllers;
class Dispatcher;
class EngineHandle;

/// /param, /fader and /describe.
void add_parameter_commands(Dispatcher& dispatcher, EngineHandle& engine);

/// /note_on, /note_off, /cc, /midi, /release and /panic.
void add_playing_commands(Dispatcher& dispatcher, EngineHandle& engine, Controllers& controllers);

}  // namespace reedbar::stage
