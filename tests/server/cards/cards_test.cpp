#include <alsa/asoundlib.h>

#include <cstdlib>
#include <map>

#include "server/cards/alsa.hpp"
#include "server/cards/made_up_cards.hpp"
#include "server/cards/options.hpp"
#include "server/cards/preference.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::server;

namespace {

std::string alsa_names(const std::vector<Card>& cards) {
  std::string names;
  for (const Card& card : cards) names += card.alsa_name() + ' ';
  return names;
}

CardOptions options_from(const std::map<std::string, std::string>& file) {
  return read_card_options([&](const char* name) { return file.contains(name) ? file.at(name).c_str() : nullptr; });
}

}  // namespace

TEST_CASE("Cards that can play are ranked: the named one, a HAT, USB, headphones, HDMI") {
  const test::MadeUpCards kernel;
  kernel.plug(0, "HDMI", "", 3);
  kernel.plug(1, "Headphones");
  kernel.plug(2, "Keystation", "0a4d:00b5", -1);
  kernel.plug(3, "Device", "0d8c:0014");
  kernel.plug(10, "sndrpihifiberry");
  const std::vector<Card> cards = list_cards(kernel.folders);
  CHECK(alsa_names(CardPreference("", "").sorted(cards)) == "hw:sndrpihifiberry hw:Device hw:Headphones hw:HDMI,3 ");
  CHECK(CardPreference("headphones", "").sorted(cards).front().id == "Headphones");
}

TEST_CASE("Like cards are told apart by their sockets, and a card is known again in another socket") {
  const Card first{.id = "Device_1", .kind = CardKind::usb, .model = "0d8c:0014 ", .socket = "1-2:1.0", .life = 9};
  const Card twin{.id = "Device", .kind = CardKind::usb, .model = first.model, .socket = "1-1:1.0", .life = 2};
  const Card other{.id = "Piano", .kind = CardKind::usb, .model = "0499:1709 ", .socket = "1-3:1.0", .life = 1};
  CardPreference before("", "");
  CHECK(before.note_playing(first, {first, twin}));
  CHECK(before.note_playing(other, {other, twin}));
  CHECK_FALSE(before.note_playing(twin, {twin, other}));
  const CardPreference after("", "\x01 nonsense\n" + before.text());
  CHECK(alsa_names(after.sorted({other, twin, first})) == "hw:Device_1 hw:Device hw:Piano ");
}

TEST_CASE("A stream has a position only while it runs for that process") {
  const test::MadeUpCards kernel;
  kernel.plug(0, "Headphones");
  const Card card = list_cards(kernel.folders).at(0);
  const auto position = [&](const std::string& state, int owner, int frames) {
    kernel.scratch.write("asound/card0/pcm0p/sub1/status",
                         "state: " + state + "\nowner_pid   : " + std::to_string(owner) +
                             "\ntrigger_time: 12.5\ntstamp      : 0.0\ndelay       : 384\navail       : 0\n"
                             "avail_max   : 130\n-----\nhw_ptr      : " +
                             std::to_string(frames) + "\nappl_ptr    : 9\n");
    return stream_position(card, 77, kernel.folders);
  };
  CHECK(position("RUNNING", 77, 128) != position("RUNNING", 77, 256));
  CHECK(position("XRUN", 77, 128).empty());
  CHECK(position("RUNNING", 78, 128).empty());
}

TEST_CASE("A device that takes only IEC958 frames, as the Pi's HDMI does, is not offered to jackd") {
  const test::Scratch folder;
  const std::string devices = folder.write("alsa.conf",
                                           "pcm.plain { type null }\n"
                                           "pcm.framed { type iec958 slave { pcm plain format S16_LE } }\n");
  ::setenv("ALSA_CONFIG_PATH", devices.c_str(), 1);
  CHECK(obstacle_to_playing("plain").empty());
  CHECK_THAT(obstacle_to_playing("framed"), says("no sample format that jackd can write"));
  CHECK_THAT(obstacle_to_playing("absent"), says("cannot be opened"));
  ::unsetenv("ALSA_CONFIG_PATH");
  snd_config_update_free_global();
}

TEST_CASE("jack.conf sets the format, and a value that makes no sense is named and left out") {
  const Card usb{.id = "Device", .kind = CardKind::usb}, hat{.id = "DAC"}, socket{.kind = CardKind::headphones};
  CHECK(wanted_format(usb, options_from({})) == StreamFormat{48000, 128, 3});
  CHECK(wanted_format(hat, options_from({{"RATE", ""}})) == StreamFormat{48000, 128, 2});
  CHECK(wanted_format(socket, options_from({})) == StreamFormat{48000, 512, 3});
  const CardOptions good =
      options_from({{"RATE", "44100"}, {"PERIOD", "64 # quick"}, {"PERIODS", "4"}, {"MIXER", "Keep"}});
  CHECK(wanted_format(usb, good) == StreamFormat{44100, 64, 4});
  CHECK(good.problems.empty());
  CHECK_FALSE(good.set_mixer);
  const CardOptions bad = options_from({{"RATE", "48k"}, {"PERIODS", "1"}, {"MIXER", "loud"}});
  CHECK(wanted_format(usb, bad) == StreamFormat{48000, 128, 3});
  CHECK_FALSE(bad.set_mixer);
  REQUIRE(bad.problems.size() == 3);
  CHECK_THAT(bad.problems[0], says("RATE is '48k', but must be a whole number from 22050 to 192000"));
}
