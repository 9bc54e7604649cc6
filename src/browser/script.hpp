#pragma once

#include <string_view>

// The worker's script, as this module sees it: src/page/browser/control.js.
namespace reedbar::browser::script {

enum class Channel {
  answer,   // To the call that is under way; or the cause of its failure.
  frame,    // For the page, as the server would send it.
  packet,   // For the worklet.
  file,     // To be stored: its path, a NUL, and its bytes.
  removal,  // The path of one to be forgotten.
  warning,
};

void give(Channel channel, std::string_view bytes);

}  // namespace reedbar::browser::script
