#pragma once

#include <atomic>

#include "server/settings.hpp"

namespace reedbar::server {

enum class Ending { stopped, stuck_in_jack };

/// Makes the calling thread the control thread, and plays until `stop` is set, or libjack hangs and only a new process
/// will do. Either way the state is saved, and a thread may be left behind in libjack.
/// Throws text::InputError, before it makes a sound, if a flag cannot be obeyed.
Ending run_server(const Settings& settings, const std::atomic<bool>& stop);

}  // namespace reedbar::server
