#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "server/stage_names.hpp"
#include "stage/commands/message.hpp"

// What travels over the WebSocket: the messages of OSC, each as a JSON array. ["/reedbar/param/volume", 0.5]
namespace reedbar::server::web {

inline constexpr std::size_t max_arguments = 1024;

/// Throws text::InputError with the cause.
Message from_json(std::string_view frame);

/// Broken UTF-8 is replaced, and a number that is not finite becomes null.
std::string to_json(const Message& message);

/// The groups and parameters that the page draws its controls from.
std::string parameter_table_json();

}  // namespace reedbar::server::web
