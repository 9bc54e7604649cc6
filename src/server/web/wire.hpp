#pragma once

#include <string_view>

#include "server/web/site.hpp"

struct lws;

// Reading and writing through libwebsockets. For its thread only. No call waits: it keeps what the kernel cannot take.
namespace reedbar::server::web {

Request read_request(lws* socket);
void write_http(lws* socket, std::string_view response);

/// False if the connection is broken.
bool write_frame(lws* socket, std::string_view frame);
bool write_bytes(lws* socket, std::string_view bytes);

/// What the browser is told when the WebSocket closes.
void set_close_reason(lws* socket, std::string_view reason);

}  // namespace reedbar::server::web
