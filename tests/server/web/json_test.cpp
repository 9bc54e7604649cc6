#include "server/web/json.hpp"

#include <bit>
#include <cmath>
#include <limits>
#include <random>

#include "engine/parameters.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::server;
using web::from_json;
using web::to_json;

TEST_CASE("A JSON array is an address and its arguments") {
  CHECK(from_json(R"(["/reedbar/panic"])") == Message{"/reedbar/panic", {}});
  CHECK(from_json(R"( ["/a", 60, -0.5, 1e2, true, "caf\u00e9\n"] )") ==
        Message{"/a", {60, -0.5F, 100.F, 1, std::string("café\n")}});
  CHECK(from_json(R"(["/a", 4294967296])") == Message{"/a", {4294967296.F}});
}

TEST_CASE("Anything else is refused with its cause") {
  for (const char* frame : {"", "[]", "[1]", "{}", "7", R"("/a")", R"(["/a",)", R"(["/a"] x)", R"(["/a", null])",
                            R"(["/a", [1]])", R"(["/a", {"b": 1}])", R"(["/a", 1e999])", "[\"/\xff\"]"}) {
    CAPTURE(frame);
    CHECK_THROWS_WITH(from_json(frame), says("a command is a JSON array"));
  }
  CHECK_THROWS_WITH(from_json(std::string(300'000, '[')), says("a command is a JSON array"));
  CHECK_THROWS_WITH(from_json(R"(["/a", 1e39])"), says("too large"));
  CHECK_THROWS_WITH(from_json(R"(["/a", "b\u0000c"])"), says("NUL"));
}

TEST_CASE("A command has a bounded number of arguments") {
  Message message{"/a", std::vector<Argument>(web::max_arguments, 1)};
  CHECK(from_json(to_json(message)) == message);
  message.arguments.emplace_back(1);
  CHECK_THROWS_WITH(from_json(to_json(message)), says("at most 1024 arguments"));
}

TEST_CASE("Whatever the server says is valid JSON") {
  const float silence_db = -std::numeric_limits<float>::infinity();
  CHECK(to_json({"/a", {0.63F, 7, silence_db, std::string("\"\xff")}}) == R"(["/a",0.63,7,null,"\"�"])");
}

TEST_CASE("Any finite number and any ASCII text survive the trip") {
  std::mt19937 random(8);
  for (int i = 0; i < 2000; ++i) {
    const auto number = std::bit_cast<float>(static_cast<std::uint32_t>(random()));
    if (!std::isfinite(number)) continue;
    std::string name(random() % 12, ' ');
    for (char& letter : name) letter = static_cast<char>(1 + random() % 127);
    const Message back = from_json(to_json({"/a", {number, name}}));
    const auto* whole = std::get_if<std::int32_t>(back.arguments.data());
    REQUIRE((whole ? static_cast<float>(*whole) : std::get<float>(back.arguments[0])) == number);
    REQUIRE(std::get<std::string>(back.arguments[1]) == name);
  }
}

TEST_CASE("The page's table holds every parameter") {
  const std::string table = web::parameter_table_json();
  for (const Parameter& row : parameters()) CHECK_THAT(table, says(R"("id":")" + std::string(row.id) + '"'));
  CHECK_THAT(table, says(R"("default":5.63,)"));
  CHECK_THAT(table, says(R"("power":"drive_on")"));
}
