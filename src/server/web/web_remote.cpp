#include "server/web/web_remote.hpp"

#include <libwebsockets.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <thread>

#include "server/web/listener.hpp"
#include "server/web/pin.hpp"
#include "server/web/session.hpp"
#include "server/web/site.hpp"
#include "server/web/wire.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::server {
namespace {

using namespace web;

// What a libwebsockets callback returns.
constexpr int carry_on = 0;
constexpr int hang_up = -1;

constexpr const char* protocol_name = "reedbar";
constexpr lws_usec_t feedback_period_us = 16'000;  // A screen's refresh.
constexpr lws_usec_t request_deadline_us = 10'000'000;
constexpr int max_header_bytes = 16 << 10;
constexpr int frames_per_turn = 256;  // So that one busy browser leaves time for the others.

// A phone that left the network says nothing, and may have left a key down.
constexpr lws_retry_bo_t liveness{.secs_since_valid_ping = 5, .secs_since_valid_hangup = 20};

std::string machine_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

}  // namespace

class WebRemote::Loop {
 public:
  Loop(const NetworkSettings& network, const std::filesystem::path& state_folder, const AllowList& allow_list,
       PeerQueues& peers, Caretaker& caretaker)
      : allow_list_(allow_list), peers_(peers), desk_(caretaker), site_(machine_name()) {
    create_context();
    const lws_sock_file_fd_type listener{.filefd = listen_on(network.listen_address(), network.http_port)};
    if (lws_adopt_descriptor_vhost(vhost_, LWS_ADOPT_RAW_FILE_DESC, listener, protocol_name, nullptr) == nullptr) {
      throw text::InputError("the web remote cannot watch its socket");
    }
    gate_ = PinGate(network.pin.empty() ? establish_pin(state_folder) : network.pin);
    thread_ = std::jthread([this](const std::stop_token& stop) {
      const std::stop_callback wake(stop, [this] { lws_cancel_service(context_.get()); });
      while (!stop.stop_requested()) lws_service(context_.get(), 0);
    });
  }

 private:
  struct Connection {
    IpAddress host;
    std::optional<Session> session;  // Once it is a WebSocket.
  };

  void create_context() {
    static const lws_protocols protocols[] = {{protocol_name, &Loop::callback}, {}};
    lws_set_log_level(0, nullptr);
    lws_context_creation_info info{};
    info.options = LWS_SERVER_OPTION_EXPLICIT_VHOSTS;
    // We accept connections ourselves, to drop a stranger's before a byte of it is read.
    info.port = CONTEXT_PORT_NO_LISTEN_SERVER;
    info.protocols = protocols;
    info.user = this;
    info.fd_limit_per_thread = 2 * max_connections;
    info.max_http_header_data = max_header_bytes;
    info.retry_and_idle_policy = &liveness;
    context_.reset(lws_create_context(&info));
    if (context_) vhost_ = lws_create_vhost(context_.get(), &info);
    if (vhost_ == nullptr) throw text::InputError("the web remote cannot start libwebsockets");
  }

  static int callback(lws* socket, lws_callback_reasons reason, void* /*user*/, void* data, std::size_t size) noexcept {
    if (socket == nullptr) return carry_on;
    try {
      return static_cast<Loop*>(lws_context_user(lws_get_context(socket)))->handle(socket, reason, data, size);
    } catch (const std::exception&) {
      return hang_up;  // Whatever one browser provokes, the piano plays on.
    }
  }

  int handle(lws* socket, lws_callback_reasons reason, const void* data, std::size_t size) {
    switch (reason) {
      case LWS_CALLBACK_RAW_RX_FILE: return accept(lws_get_socket_fd(socket));
      case LWS_CALLBACK_HTTP: write_http(socket, site_.answer(read_request(socket))); return hang_up;
      case LWS_CALLBACK_HTTP_CONFIRM_UPGRADE: return confirm_upgrade(socket, static_cast<const char*>(data));
      case LWS_CALLBACK_RAW_ADOPT: return hang_up;  // A CONNECT request.
      case LWS_CALLBACK_ESTABLISHED: return open_session(socket);
      case LWS_CALLBACK_RECEIVE: return receive(socket, {static_cast<const char*>(data), size});
      case LWS_CALLBACK_TIMER: return attend(socket);
      case LWS_CALLBACK_SERVER_WRITEABLE: return write_output(socket);
      case LWS_CALLBACK_WSI_DESTROY: connections_.erase(socket); return carry_on;
      default: return carry_on;
    }
  }

  bool has_room_for(const IpAddress& host) const {
    const auto same_host = [&host](const auto& entry) { return entry.second.host == host; };
    const auto from_host = static_cast<std::size_t>(std::count_if(connections_.begin(), connections_.end(), same_host));
    return connections_.size() < max_connections && from_host < max_connections_per_host;
  }

  int accept(int listener) {
    const std::optional<Caller> caller = accept_from(listener);
    if (!caller) return carry_on;
    if (!allow_list_.allows(caller->host) || !has_room_for(caller->host)) {
      close(caller->descriptor);
    } else if (lws* socket = lws_adopt_socket_vhost(vhost_, caller->descriptor)) {
      connections_[socket].host = caller->host;
      lws_set_timer_usecs(socket, request_deadline_us);
    }
    return carry_on;
  }

  int confirm_upgrade(lws* socket, std::string_view protocol) const {
    if (!text::equal_ignoring_case(protocol, "websocket")) return hang_up;
    const std::optional<std::string> refusal = site_.refuse_socket(read_request(socket));
    if (refusal) write_http(socket, *refusal);
    return refusal ? hang_up : carry_on;
  }

  int open_session(lws* socket) {
    Connection& connection = connections_.at(socket);
    connection.session.emplace(connection.host, gate_, peers_, desk_, Clock::now());
    return attend(socket);
  }

  int receive(lws* socket, std::string_view piece) {
    Session& session = connections_.at(socket).session.value();
    const auto take = lws_frame_is_binary(socket) != 0 ? &Session::receive_bytes : &Session::receive;
    (session.*take)(piece, lws_is_final_fragment(socket) != 0, Clock::now());
    // At once, since a file's next piece waits for the answer.
    if (session.has_bytes() || session.has_output()) lws_callback_on_writable(socket);
    return close_if_due(socket, session);
  }

  /// Every few milliseconds for a WebSocket; for any other connection, once its time is up.
  int attend(lws* socket) {
    std::optional<Session>& session = connections_.at(socket).session;
    if (!session) return hang_up;
    if (session->has_output()) lws_callback_on_writable(socket);
    lws_set_timer_usecs(socket, feedback_period_us);
    return close_if_due(socket, *session);
  }

  int write_output(lws* socket) {
    Session& session = connections_.at(socket).session.value();
    for (int i = 0; i < frames_per_turn && session.has_output() && lws_send_pipe_choked(socket) == 0; ++i) {
      if (!write_frame(socket, session.take_output())) return hang_up;
    }
    if (session.has_bytes() && lws_send_pipe_choked(socket) == 0 && !write_bytes(socket, *session.take_bytes())) {
      return hang_up;
    }
    if (session.has_bytes() || session.has_output()) lws_callback_on_writable(socket);
    return carry_on;
  }

  static int close_if_due(lws* socket, const Session& session) {
    const std::string_view reason = session.reason_to_close(Clock::now());
    if (reason.empty()) return carry_on;
    set_close_reason(socket, reason);
    return hang_up;
  }

  const AllowList& allow_list_;
  PeerQueues& peers_;
  CareDesk desk_;
  PinGate gate_{""};
  Site site_;
  // Destroyed from the bottom up: the thread stops, then the context closes its sockets, which empties the map.
  std::map<lws*, Connection> connections_;
  lws_vhost* vhost_ = nullptr;
  std::unique_ptr<lws_context, decltype(&lws_context_destroy)> context_{nullptr, &lws_context_destroy};
  std::jthread thread_;
};

WebRemote::WebRemote(const NetworkSettings& network, const std::filesystem::path& state_folder,
                     const AllowList& allow_list, PeerQueues& peers, Caretaker& caretaker)
    : loop_(std::make_unique<Loop>(network, state_folder, allow_list, peers, caretaker)) {}

WebRemote::~WebRemote() = default;

}  // namespace reedbar::server
