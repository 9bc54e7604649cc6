#include "server/web/wire.hpp"

#include <libwebsockets.h>

#include <algorithm>
#include <vector>

namespace reedbar::server::web {
namespace {

std::string header(lws* socket, lws_token_indexes token) {
  const int length = lws_hdr_total_length(socket, token);
  std::string value(static_cast<std::size_t>(length) + 1, '\0');
  // A header that cannot be read must not pass for one that was not sent.
  if (lws_hdr_copy(socket, value.data(), length + 1, token) < 0) return "?";
  value.pop_back();
  return value;
}

bool write(lws* socket, std::string_view bytes, lws_write_protocol kind) {
  std::vector<unsigned char> padded(LWS_PRE + bytes.size());  // The library puts its framing in front.
  std::copy(bytes.begin(), bytes.end(), padded.begin() + LWS_PRE);
  return lws_write(socket, padded.data() + LWS_PRE, bytes.size(), kind) >= 0;
}

}  // namespace

Request read_request(lws* socket) {
  std::string path = header(socket, WSI_TOKEN_GET_URI);
  const bool is_get = !path.empty();
  return {is_get, std::move(path), header(socket, WSI_TOKEN_HOST), header(socket, WSI_TOKEN_ORIGIN)};
}

void write_http(lws* socket, std::string_view response) { write(socket, response, LWS_WRITE_HTTP_FINAL); }

bool write_frame(lws* socket, std::string_view frame) { return write(socket, frame, LWS_WRITE_TEXT); }

bool write_bytes(lws* socket, std::string_view bytes) { return write(socket, bytes, LWS_WRITE_BINARY); }

void set_close_reason(lws* socket, std::string_view reason) {
  std::vector<unsigned char> bytes(reason.begin(), reason.end());
  lws_close_reason(socket, LWS_CLOSE_STATUS_POLICY_VIOLATION, bytes.data(), bytes.size());
}

}  // namespace reedbar::server::web
