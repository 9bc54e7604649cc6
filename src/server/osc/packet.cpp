#include "server/osc/packet.hpp"

#include <arpa/inet.h>
#include <lo/lo.h>

#include <algorithm>
#include <cstring>
#include <limits>
#include <memory>

#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::server {
namespace {

using namespace std::string_view_literals;

struct FreeMessage {
  void operator()(lo_message message) const { lo_message_free(message); }
};
using LoMessage = std::unique_ptr<std::remove_pointer_t<lo_message>, FreeMessage>;

[[noreturn]] void malformed(const std::string& cause) { throw text::InputError("malformed OSC packet: " + cause); }

// OSC aligns to four bytes, which is too little for liblo's union of all types.
template <class Type>
Type load(const void* bytes) {
  Type value{};
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

float narrowed(double value) {
  constexpr double largest = std::numeric_limits<float>::max();
  return static_cast<float>(std::clamp(value, -largest, largest));
}

Argument argument_from(char type, const void* bytes) {
  switch (type) {
    case LO_INT32: return load<std::int32_t>(bytes);
    case LO_FLOAT: return load<float>(bytes);
    case LO_INT64: return static_cast<float>(load<std::int64_t>(bytes));
    case LO_DOUBLE: return narrowed(load<double>(bytes));
    case LO_TRUE: return 1;
    case LO_FALSE: return 0;
    case LO_STRING:
    case LO_SYMBOL: return std::string(static_cast<const char*>(bytes));
    case LO_MIDI: return load<MidiBytes>(static_cast<const char*>(bytes) + 1);  // The first byte is a port number.
    default: malformed("no command takes type " + text::in_quotes({&type, 1}));
  }
}

Message decode_message(std::string_view bytes) {
  const std::size_t address_length = bytes.find('\0');
  if (!bytes.starts_with('/') || address_length == std::string_view::npos) malformed("it has no address");
  Message message{std::string(bytes.substr(0, address_length)), {}};
  const std::size_t types_start = address_length / 4 * 4 + 4;
  if (types_start == bytes.size()) return message;  // Old senders leave out an empty type tag.

  // liblo reads a blob's length before it checks that there is one.
  const std::string_view tags = bytes.substr(types_start, bytes.find('\0', types_start) - types_start);
  if (tags.find(LO_BLOB) != std::string_view::npos) malformed("no command takes type 'b'");

  std::string copy(bytes);  // liblo wants it writable.
  const LoMessage parsed(lo_message_deserialise(copy.data(), copy.size(), nullptr));
  if (!parsed) malformed("the arguments of " + text::in_quotes(message.address) + " do not match their types");
  const char* types = lo_message_get_types(parsed.get());
  lo_arg** values = lo_message_get_argv(parsed.get());
  for (int i = 0; i < lo_message_get_argc(parsed.get()); ++i) {
    if (types[i] != LO_NIL && types[i] != LO_INFINITUM) message.arguments.push_back(argument_from(types[i], values[i]));
  }
  return message;
}

// liblo's own reader of bundles queues future ones without limit, so we take them apart.
void decode_into(std::string_view bytes, int depth, std::vector<Message>& messages) {
  constexpr std::size_t header_bytes = 16;  // "#bundle" and the time tag.
  if (bytes.size() % 4 != 0) malformed("its length is not a multiple of four");
  if (!bytes.starts_with("#bundle\0"sv)) {
    if (messages.size() == max_messages_in_packet) malformed("it holds more than 1024 messages");
    messages.push_back(decode_message(bytes));
    return;
  }
  if (depth == max_bundle_depth) malformed("its bundles are nested more than 8 deep");
  if (bytes.size() < header_bytes) malformed("a bundle is cut short");
  for (bytes.remove_prefix(header_bytes); !bytes.empty();) {
    const std::uint32_t length = ntohl(load<std::uint32_t>(bytes.data()));
    bytes.remove_prefix(sizeof length);
    if (length > bytes.size()) malformed("a bundle is cut short");
    decode_into(bytes.substr(0, length), depth + 1, messages);
    bytes.remove_prefix(length);
  }
}

struct AddArgument {
  lo_message message;

  void operator()(std::int32_t value) const { lo_message_add_int32(message, value); }
  void operator()(float value) const { lo_message_add_float(message, value); }
  void operator()(const std::string& value) const { lo_message_add_string(message, value.c_str()); }
  void operator()(const MidiBytes& value) const {
    std::uint8_t with_port[] = {0, value[0], value[1], value[2]};
    lo_message_add_midi(message, with_port);
  }
};

}  // namespace

std::vector<Message> decode_packet(std::span<const char> packet) {
  std::vector<Message> messages;
  decode_into({packet.data(), packet.size()}, 0, messages);
  return messages;
}

std::string encode_packet(const Message& message) {
  const LoMessage built(lo_message_new());
  for (const Argument& argument : message.arguments) std::visit(AddArgument{built.get()}, argument);
  std::string packet(lo_message_length(built.get(), message.address.c_str()), '\0');
  lo_message_serialise(built.get(), message.address.c_str(), packet.data(), nullptr);
  return packet;
}

}  // namespace reedbar::server
