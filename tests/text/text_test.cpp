#include <random>

#include "support/catch.hpp"
#include "support/heap.hpp"
#include "text/decode.hpp"
#include "text/input_error.hpp"
#include "text/numbers.hpp"
#include "text/words.hpp"

using namespace reedbar;
using namespace std::string_view_literals;

TEST_CASE("A file reads the same however it was saved") {
  const auto saved = GENERATE("C 1µ\nx\n"sv,
                              "\xEF\xBB\xBF"
                              "C 1µ\r\nx\r\n"sv,
                              "C 1\xB5\rx\r"sv, "C\u00A01µ\nx\n\x1A"sv,
                              "\xFF\xFE"
                              "C\0 \0"
                              "1\0\xB5\0\r\0\n\0x\0\n\0"sv,
                              "\xFE\xFF\0C\0 \0"
                              "1\0\xB5\0\n\0x\0\n"sv,
                              "C\0 \0"
                              "1\0\xB5\0\n\0x\0\n\0"sv);
  CHECK(text::decode(saved, "f") == "C 1µ\nx\n");
}

TEST_CASE("Characters beyond Latin-1 survive decoding") {
  CHECK(text::decode("\xFF\xFE\x3C\xD8\xB9\xDF", "f") == "🎹");
  CHECK(text::decode("\xFF\xFE\0\0\xB9\xF3\x01\0"sv, "f") == "🎹");
  CHECK(text::decode("\x93\x80\x94", "f") == "“€”");
}

TEST_CASE("One byte of Windows-1252 does not garble the UTF-8 around it") {
  CHECK(text::decode("Flügel # caf\xE9, 1µ", "f") == "Flügel # café, 1µ");
}

TEST_CASE("A code page that would be garbled is refused with its line, unless only a comment has it") {
  const auto check = [](const std::string& line) { text::refuse_other_code_pages("a = 1\r\n" + line, "f", "#"); };
  // "Джаз" in Windows-1251, "爵士" in GBK and "ジャズ" in Shift JIS.
  const std::string foreign = GENERATE("\xC4\xE6\xE0\xE7", "\xBE\xF4\xCA\xBF", "\x83W\x83\x83\x83Y");
  CHECK_THROWS_WITH(check("name = '" + foreign + "'"), says("f:2: ") && says("save the file as UTF-8"));
  CHECK_NOTHROW(check("name = 'Jazz'  # " + foreign));
  CHECK_NOTHROW(check("name = 'Джаз 爵士 ジャズ'"));
  CHECK_NOTHROW(check("name = '\x93H\xE4\xE4y\xF6\x94 \xFE\xFD\xF0ing'"));
}

TEST_CASE("Any bytes decode to UTF-8 or are refused as not text") {
  std::mt19937 random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    std::string bytes = trial % 2 ? "\xFF\xFE" : "";
    for (int i = 0; i < 12; ++i) bytes += static_cast<char>(random());
    REQUIRE(text::is_utf8(text::printable(bytes)));
    try {
      const std::string decoded = text::decode(bytes, "f");
      REQUIRE(text::is_utf8(decoded));
    } catch (const text::InputError& error) {
      REQUIRE_THAT(error.what(), says("f: this is not a text file"));
    }
  }
}

TEST_CASE("An error is one line that names its place") {
  CHECK(std::string(text::InputError({"a\n.ped", 3, 7}, "bad \x1b[2J").what()) == "a\\x0a.ped:3:7: bad \\x1b[2J");
  CHECK(std::string(text::InputError("just the cause").what()) == "just the cause");
}

TEST_CASE("Numbers are whole words, and finite") {
  CHECK(text::parse_number("+1.5e3") == 1500);
  CHECK(text::parse_number("−3") == -3);
  for (const char* word : {"", "1.5x", "nan", "inf", "1e999", "+-1", "1,5"}) CHECK_FALSE(text::parse_number(word));
  CHECK_FALSE(text::parse_integer("1.5"));
  CHECK(text::shortest(0.63F) == "0.63");
  CHECK(text::fixed(-0.01, 1) == "0.0");
}

TEST_CASE("A misspelling finds its word, and nonsense finds none") {
  constexpr std::string_view known[] = {"volume", "trem_rate", "trem_depth"};
  CHECK(text::nearest("VOLMUE", known) == "volume");
  CHECK(text::nearest("tremolo_depth", known) == "trem_depth");
  CHECK(text::nearest("depth", known) == "trem_depth");
  CHECK(text::suggestion("banana", known).empty());
}

TEST_CASE("The heap counter that real-time tests rely on sees an allocation") {
  CHECK(test::heap_calls_in([] { text::lower_case("LONGER THAN ANY SMALL-STRING BUFFER"); }) == 2);
}
