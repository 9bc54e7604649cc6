#include <cstddef>
#include <cstdint>

#include "server/disk_host.hpp"
#include "server/osc/packet.hpp"
#include "server/peer_queues.hpp"
#include "stage/stage.hpp"

using namespace reedbar;

// A packet goes through the decoder and the whole command set, and whatever comes back through the encoder. There is
// no state folder, so nothing is written.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::vector<server::Message> commands;
  try {
    commands = server::decode_packet({reinterpret_cast<const char*>(data), size});
  } catch (const text::InputError&) {
    return 0;
  }
  const auto peer = std::make_shared<server::PeerQueue>();
  server::DiskHost host("");
  server::Stage stage(host, [](const server::Message& feedback) { server::encode_packet(feedback); });
  for (const server::Message& command : commands) stage.run(command, peer);
  for (const server::Message& reply : peer->receive({})) server::encode_packet(reply);

  const server::SavedState state = stage.remember();
  stage.run(server::message_at("/undo"), peer);
  if (server::parse_state(server::format_state(state), "state.toml") != state) __builtin_trap();
  return 0;
}
