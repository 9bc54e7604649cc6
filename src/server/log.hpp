#pragma once

#include <string_view>

// One short line each on standard error, with its priority when that is the journal, and in any LogFile.
// Any thread but the audio thread.
namespace reedbar::server {

void log_info(std::string_view line);
void log_warning(std::string_view line);

}  // namespace reedbar::server
