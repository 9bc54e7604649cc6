#include "server/web/site.hpp"

#include <filesystem>

#include "support/catch.hpp"
#include "support/paths.hpp"
#include "support/scratch.hpp"

using namespace reedbar;
using server::web::Site;

namespace {

std::string status(const std::string& response) { return response.substr(9, 3); }

}  // namespace

TEST_CASE("Every file of the page is compiled in, byte for byte") {
  const Site site("pi");
  for (const auto& file : std::filesystem::directory_iterator(test::source_path("src/page"))) {
    if (file.path().filename() == "meson.build" || file.path().filename() == "tsconfig.json") continue;
    if (file.path().filename() == "browser") continue;  // The browser build's own part.
    CAPTURE(file.path());
    const std::string response = site.answer({true, '/' + file.path().filename().string(), "pi", ""});
    CHECK(response.substr(response.find("\r\n\r\n") + 4) == test::contents(file.path()));
    CHECK_THAT(response, !says("text/plain"));
  }
  CHECK(site.answer({true, "/", "pi", ""}) == site.answer({true, "/index.html", "pi", ""}));
  CHECK_THAT(site.answer({true, "/", "pi", ""}), says("default-src 'self'") && says("frame-ancestors 'none'"));
}

TEST_CASE("Nothing but the page is served") {
  const Site site("pi");
  for (const char* path :
       {"", "/socket", "/../meson.build", "/page/main.js", "//main.js", "/remote.toml", "/browser/host.js"}) {
    CHECK(status(site.answer({true, path, "pi", ""})) == "404");
  }
  CHECK(status(site.answer({false, "/", "pi", ""})) == "405");
  CHECK(status(site.refuse_socket({true, "/", "pi", ""}).value()) == "404");
}

TEST_CASE("The page opens by address or by the machine's own name, and by no other") {
  const Site site("Stage-Pi");
  for (const char* host : {"127.0.0.1:7771", "192.168.4.1", "[::1]:7771", "[fd00::1]", "localhost:7771", "stage-pi",
                           "STAGE-PI.local:7771", "stage-pi.local.", "stage-pi.lan", "stage-pi.home.arpa"}) {
    CAPTURE(host);
    CHECK(status(site.answer({true, "/", host, ""})) == "200");
    CHECK_FALSE(site.refuse_socket({true, "/socket", host, std::string("http://") + host}));
  }
  for (const std::string host : {"", ":7771", "example.com", "stage-pi.example.com", "127.0.0.1.example.com",
                                 "localhost.example.com", "127.0.0.1%2eexample.com", "other.local", "localhost:x"}) {
    CAPTURE(host);
    CHECK(status(site.answer({true, "/", host, ""})) == "403");
    CHECK(status(site.refuse_socket({true, "/socket", host, "http://" + host}).value()) == "403");
  }
}

TEST_CASE("Only our own page, or a program that is no browser, may open the socket") {
  const Site site("pi");
  CHECK_FALSE(site.refuse_socket({true, "/socket", "pi:7771", ""}));
  for (const char* origin : {"null", "http://example.com", "http://pi", "http://pi:77710", "http://pi:8080"}) {
    CAPTURE(origin);
    CHECK(status(site.refuse_socket({true, "/socket", "pi:7771", origin}).value()) == "403");
  }
}

TEST_CASE("The content security policy names the page's own socket") {
  const Site site("pi");
  CHECK_THAT(site.answer({true, "/", "pi.local:7771", ""}), says("connect-src 'self' ws://pi.local:7771;"));
  CHECK_THAT(site.answer({true, "/", "10.42.0.1", ""}), says("connect-src 'self' ws://10.42.0.1;"));
  CHECK_THAT(site.answer({true, "/", "[fd00::1]:7771", ""}), says("connect-src 'self' ws:;"));
  CHECK_THAT(site.answer({true, "/", "example.com", ""}), !says("ws:"));
}
