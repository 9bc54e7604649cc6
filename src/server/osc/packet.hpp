#pragma once

#include <span>
#include <string>
#include <vector>

#include "server/stage_names.hpp"
#include "stage/commands/message.hpp"

// OSC packets to and from messages, through liblo. Any thread but the audio thread.
namespace reedbar::server {

inline constexpr std::size_t max_messages_in_packet = 1024;
inline constexpr int max_bundle_depth = 8;

/// The messages of a packet in order, whatever its bundles' time tags. Every kind of number becomes i or f, and nil
/// and impulse become no argument. Throws text::InputError if any part is malformed.
std::vector<Message> decode_packet(std::span<const char> packet);

std::string encode_packet(const Message& message);

}  // namespace reedbar::server
