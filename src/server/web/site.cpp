#include "server/web/site.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "server/net/ip_address.hpp"
#include "text/embedded_file.hpp"
#include "text/words.hpp"

namespace reedbar::embedded {
std::span<const text::EmbeddedFile> web_page();
}

namespace reedbar::server::web {
namespace {

constexpr std::string_view socket_path = "/socket";

/// Domains that nobody can register, under which mDNS and home routers list a machine.
constexpr std::string_view private_domains[] = {"", ".local", ".lan", ".home.arpa", ".internal"};

constexpr std::pair<std::string_view, std::string_view> media_types[] = {
    {".html", "text/html; charset=utf-8"},         {".css", "text/css; charset=utf-8"},
    {".js", "text/javascript; charset=utf-8"},     {".svg", "image/svg+xml"},
    {".webmanifest", "application/manifest+json"},
};
constexpr std::string_view plain_text = "text/plain; charset=utf-8";

std::string_view media_type(std::string_view name) {
  for (const auto& [extension, type] : media_types) {
    if (name.ends_with(extension)) return type;
  }
  return plain_text;
}

std::string response(std::string_view status, std::string_view type, std::string_view body,
                     std::string_view socket_source = "") {
  return fmt::format(
      "HTTP/1.1 {}\r\n"
      "Content-Type: {}\r\n"
      "Content-Length: {}\r\n"
      "Allow: GET\r\n"
      "Cache-Control: no-cache\r\n"
      "Connection: close\r\n"
      "Content-Security-Policy: default-src 'self'; connect-src 'self'{}; base-uri 'none'; frame-ancestors 'none'\r\n"
      "X-Content-Type-Options: nosniff\r\n"
      "\r\n{}",
      status, type, body.size(), socket_source, body);
}

std::string not_found() { return response("404 Not Found", plain_text, "There is no such page.\n"); }

std::string_view without_port(std::string_view host) {
  const std::size_t colon = host.find_last_not_of("0123456789");
  return colon != std::string_view::npos && host[colon] == ':' ? host.substr(0, colon) : host;
}

/// Older Safari does not count a WebSocket as 'self' (WebKit bug 201591), so the policy names it. A policy has no way
/// to write an IPv6 address, and there the scheme must do.
std::string socket_source(const std::string& own_host) {
  return without_port(own_host).find(':') != std::string_view::npos ? " ws:" : " ws://" + own_host;
}

/// Browsers always say which page opens a WebSocket. Other programs send no origin, and could forge any.
bool is_own_origin(const Request& request) {
  return request.origin.empty() || text::equal_ignoring_case(request.origin, "http://" + request.host);
}

}  // namespace

Site::Site(std::string_view machine_name) : own_names_{"localhost", text::lower_case(machine_name)} {
  const std::string first_label = text::lower_case(machine_name.substr(0, machine_name.find('.')));
  for (const std::string_view domain : private_domains) own_names_.push_back(first_label + std::string(domain));
}

std::string Site::answer(const Request& request) const {
  if (auto refusal = refuse_stranger(request)) return *std::move(refusal);
  if (!request.is_get) return response("405 Method Not Allowed", plain_text, "Only GET is served.\n");
  const std::string path = request.path == "/" ? "/index.html" : request.path;
  for (const text::EmbeddedFile& file : embedded::web_page()) {
    if (path == '/' + std::string(file.name)) {
      return response("200 OK", media_type(file.name), file.content, socket_source(request.host));
    }
  }
  return not_found();
}

std::optional<std::string> Site::refuse_socket(const Request& request) const {
  if (auto refusal = refuse_stranger(request)) return refusal;
  if (!request.is_get || request.path != socket_path) return not_found();
  return std::nullopt;
}

std::optional<std::string> Site::refuse_stranger(const Request& request) const {
  if (!is_own_host(request.host)) {
    return response("403 Forbidden", plain_text, "Open Reedbar by the machine's IP address, or by its name.local.\n");
  }
  if (!is_own_origin(request)) return response("403 Forbidden", plain_text, "Other sites' pages are refused.\n");
  return std::nullopt;
}

// Any other name may be a foreign site's, pointed at this machine so that its page passes for ours (DNS rebinding).
bool Site::is_own_host(std::string_view host) const {
  std::string_view name = without_port(host);
  if (name.starts_with('[') && name.ends_with(']')) name = name.substr(1, name.size() - 2);
  // IpAddress would ignore all that follows a percent sign.
  if (name.empty() || name.find('%') != std::string_view::npos) return false;
  if (IpAddress::parse(name)) return true;
  if (name.ends_with('.')) name.remove_suffix(1);
  return std::find(own_names_.begin(), own_names_.end(), text::lower_case(name)) != own_names_.end();
}

}  // namespace reedbar::server::web
