#include "server/cards/options.hpp"

#include <fmt/core.h>

#include "text/numbers.hpp"
#include "text/words.hpp"

namespace reedbar::server {

CardOptions read_card_options(const std::function<const char*(const char*)>& variable) {
  CardOptions options;
  const auto word_of = [&](const char* name) {
    const std::string_view value = variable(name) != nullptr ? variable(name) : "";
    return text::trimmed(value.substr(0, value.find('#')));  // systemd leaves a comment in the value.
  };
  const auto refuse = [&](const char* name, const std::string& allowed, const char* instead = "the default") {
    options.problems.push_back(fmt::format("jack.conf: {} is {}, but must be {}; {} is used", name,
                                           text::in_quotes(word_of(name)), allowed, instead));
  };
  const auto number = [&](const char* name, int least, int most) -> std::optional<int> {
    const auto value = text::parse_integer(word_of(name));
    if (value && *value >= least && *value <= most) return static_cast<int>(*value);
    if (!word_of(name).empty()) refuse(name, fmt::format("a whole number from {} to {}", least, most));
    return std::nullopt;
  };
  options.card = word_of("CARD");
  options.rate_hz = number("RATE", 22050, 192000).value_or(options.rate_hz);
  options.period_frames = number("PERIOD", 8, 8192);
  options.periods = number("PERIODS", 2, 32);
  const std::string mixer = text::lower_case(word_of("MIXER"));
  options.set_mixer = mixer.empty() || mixer == "unity";  // In doubt, nothing is made louder.
  if (!options.set_mixer && mixer != "keep") refuse("MIXER", "unity or keep", "keep");
  return options;
}

// USB moves audio in 1 ms frames, which two short periods do not cover. The Pi's own outputs need long periods.
StreamFormat wanted_format(const Card& card, const CardOptions& options) {
  return {options.rate_hz, options.period_frames.value_or(card.kind <= CardKind::usb ? 128 : 512),
          options.periods.value_or(card.kind == CardKind::fitted ? 2 : 3)};
}

// Each client locks every port's buffer in memory, which is 100 MiB with the default of 2048 ports.
std::vector<std::string> jackd_command(const Card& card, const StreamFormat& format) {
  const std::string line = fmt::format(
      "jackd --realtime --realtime-priority 80 --port-max 256 -d alsa --playback --device {} --midi-driver seq "
      "--rate {} --period {} --nperiods {}",
      card.alsa_name(), format.rate_hz, format.period_frames, format.periods);
  const auto words = text::split(line, ' ');  // ALSA allows no space in an id.
  return {words.begin(), words.end()};
}

}  // namespace reedbar::server
