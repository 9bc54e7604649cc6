#include <random>

#include "circuit/netlist/value.hpp"
#include "reading.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::circuit;
using test::read_with_divider;

namespace {

std::string encoded(std::u32string_view text, int bytes_each, bool big_endian) {
  std::string bytes;
  for (const char32_t character : text) {
    for (int i = 0; i < bytes_each; ++i) {
      bytes += static_cast<char>(character >> 8 * (big_endian ? bytes_each - 1 - i : i));
    }
  }
  return bytes;
}

}  // namespace

TEST_CASE("every spelling of a resistance gives the same bits") {
  for (const std::string spelling : {"4700", "4.7k", "4K7", "4,7k", "4.7e3", "47E+2", "4.7kΩ", "4.7k\u2126", "4k7ohm",
                                     "4.7 kOhms", "4.7 k", "4700R", "0.0047M", ".0047meg", "4.7k 1/4W 5%"}) {
    CAPTURE(spelling);
    CHECK(read_with_divider("R1 out 0 " + spelling).circuit.resistors[0].ohms == 4700);
  }
  CHECK(parse_value("4R7", "Ω") == 4.7);
  CHECK(parse_value("2M2", "Ω") == 2.2e6);
  CHECK(parse_value("2m", "Ω") == 2e-3);
  CHECK(parse_value("2MEG", "Ω") == 2e6);
  CHECK(parse_value("−4V5", "V") == -4.5);
  CHECK(parse_value("14.34f", "A") == 14.34e-15);
}

TEST_CASE("every spelling of a capacitance gives the same bits") {
  for (const std::string spelling :
       {"4.7u", "4.7uF", "4u7", "4.7\u00B5F", "4.7\u03BCf", "4.7UF", "4700n", "4700 nF", "4.7e-6", "4.7uF 25V"}) {
    CAPTURE(spelling);
    CHECK(read_with_divider("C1 out 0 " + spelling).circuit.capacitors[0].farads == 4.7e-6);
  }
  CHECK(parse_value("1F", "F") == 1);
}

TEST_CASE("what is not a value is not guessed at") {
  for (const char* const word :
       {"", "k", "-", ".", "1kk", "1.2.3", "4.7k7", "4,700", "1e", "1e9999", "nan", "inf", "0x10", "10nF"}) {
    CAPTURE(word);
    CHECK_FALSE(parse_value(word, "Ω"));
  }
}

TEST_CASE("a printed value reads back to four figures") {
  CHECK(with_unit(4700, "Ω") == "4.7 kΩ");
  CHECK(with_unit(0.99999, "V") == "1 V");
  std::mt19937 random(5);
  for (int i = 0; i < 500; ++i) {
    const double ohms = std::pow(10, std::uniform_real_distribution(-1.0, 11.0)(random));
    REQUIRE_THAT(read_with_divider("R1 out 0 " + with_unit(ohms, "Ω")).circuit.resistors[0].ohms,
                 WithinRel(ohms, 5e-4));
  }
}

TEST_CASE("a file reads the same however it was saved") {
  const std::u32string text =
      U".TITLE Caf\u00E9\r\n* a\r\n; b\r\n// c\r\n.Input\tin\r\n\r\nr1\u00A0in out 1k\r\n"
      U"c1 out gnd 4.7\u00B5F # d\r\n.OUTPUT out\r\n.END\r\nnot read";
  const std::string utf8 = ".title Café\r*\r;\r\r.input in\r\rR1 in out 1k\rC1 out 0 4.7µ\r.output out";
  for (const std::string& bytes :
       {utf8, "\xEF\xBB\xBF" + utf8, encoded(text, 1, false), encoded(text, 2, false),
        encoded(U"\uFEFF" + text, 2, false), encoded(U"\uFEFF" + text, 2, true), encoded(U"\uFEFF" + text, 4, false)}) {
    const Netlist netlist = read_netlist(bytes, "");
    CHECK(netlist.warnings.empty());
    CHECK(netlist.circuit.title == "Café");
    CHECK(netlist.circuit.nodes == std::vector<std::string>{"0", "in", "out"});
    CHECK(netlist.circuit.capacitors.at(0).farads == 4.7e-6);
    CHECK(netlist.circuit.capacitors.at(0).label.line == 8);
  }
}
