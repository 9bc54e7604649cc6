#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace reedbar::server::web {

/// The parts of an HTTP request that matter here. A header that was not sent is empty.
struct Request {
  bool is_get = true;
  std::string path;
  std::string host;
  std::string origin;
};

/// Decides which HTTP requests are answered, and with what. Answers are whole responses, header and body.
class Site {
 public:
  /// `machine_name` is what gethostname() gives.
  explicit Site(std::string_view machine_name);

  /// A file of the page, or a refusal.
  std::string answer(const Request& request) const;

  /// Nothing if the request may become a WebSocket.
  std::optional<std::string> refuse_socket(const Request& request) const;

 private:
  std::optional<std::string> refuse_stranger(const Request& request) const;
  bool is_own_host(std::string_view host) const;

  std::vector<std::string> own_names_;
};

}  // namespace reedbar::server::web
