#include <cstdint>
#include <cstdlib>

#include "server/web/json.hpp"
#include "server/web/session.hpp"
#include "server/web/site.hpp"
#include "text/decode.hpp"
#include "text/words.hpp"

using namespace reedbar;
using namespace reedbar::server;

namespace {

constexpr std::string_view pin = "246810";

/// Each line is a frame, and a binary one if it starts with #. Whatever reaches the dispatcher is sent back, to
/// exercise the writer too.
bool reaches_dispatcher(std::string_view input, std::string_view host) {
  web::PinGate gate{std::string(pin)};
  PeerQueues peers;
  Caretaker caretaker({});  // With no state folder and no way to power off, it touches nothing.
  web::CareDesk desk(caretaker);
  web::Session session(*IpAddress::parse(host), gate, peers, desk, {});
  bool reached = false;
  for (const std::string_view frame : text::split(input, '\n')) {
    if (frame.find("take") != std::string_view::npos) continue;  // It would wait for a stage.
    const auto receive = frame.starts_with('#') ? &web::Session::receive_bytes : &web::Session::receive;
    (session.*receive)(frame.substr(0, frame.size() / 2), false, {});
    (session.*receive)(frame.substr(frame.size() / 2), true, {});
    peers.serve([&](const Message& command, const std::shared_ptr<Peer>& peer) {
      if (web::from_json(web::to_json(command)).arguments.size() != command.arguments.size()) std::abort();
      peer->reply(command);
      reached = true;
    });
    while (session.has_output()) {
      if (!text::is_utf8(session.take_output())) std::abort();
    }
  }
  return reached;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  reaches_dispatcher(input, "127.0.0.1");
  const bool may_hold_pin = input.find(pin) != std::string_view::npos || input.find("\\u003") != std::string_view::npos;
  if (reaches_dispatcher(input, "192.168.4.2") && !may_hold_pin) std::abort();

  std::vector<std::string_view> lines = text::split(input, '\n');
  lines.resize(3);
  const web::Request request{true, std::string(lines[0]), std::string(lines[1]), std::string(lines[2])};
  const web::Site site("pi");
  site.answer(request);
  site.refuse_socket(request);
  return 0;
}
