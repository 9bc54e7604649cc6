#include <fmt/format.h>

#include <array>
#include <cmath>
#include <span>

#include "formats/network_arrays.hpp"
#include "formats/voicing.hpp"
#include "text/key_name.hpp"
#include "text/numbers.hpp"
#include "text/words.hpp"

// scripts/embed-voicing reads this layout too.
namespace reedbar::formats {
namespace {

constexpr std::size_t numbers_per_line = 12;

template <class Number>
std::string list(std::span<const Number> numbers) {
  const bool wrapped = numbers.size() > numbers_per_line;
  std::string text = "[";
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    if (i > 0) text += ',';
    if (wrapped && i % piano::Corrections::hidden_count == 0) text += "\n ";
    text += (wrapped || i > 0 ? " " : "") + text::fixed(numbers[i], 4);
  }
  return text + (wrapped ? ",\n]" : "]");
}

std::string curves_table(const piano::Voicing& voicing) {
  std::string table = fmt::format("\n# At keys {}, {} and {}.\n[curves]\n", piano::curve_keys[0], piano::curve_keys[1],
                                  piano::curve_keys[2]);
  for (int i = 0; const piano::TraitInfo& info : piano::trait_table) {
    table +=
        fmt::format("{:<46}# {}\n", fmt::format("{} = {}", info.name, list<double>(voicing.curves[i++])), info.meaning);
  }
  return table;
}

std::string trims_table(const piano::Voicing& voicing) {
  std::string table = "\n# By key: what to add to its rest, to its decay_db_per_s, and to its swing in dB.\n[trims]\n";
  for (int key = piano::lowest_key; key <= piano::highest_key; ++key) {
    const piano::ReedTrim& trim = voicing.trims[key - piano::lowest_key];
    if (trim == piano::ReedTrim{}) continue;
    table += fmt::format("{} = {:<29}# {}\n", key,
                         list<double>(std::array{trim.rest, trim.decay_db_per_s, trim.swing_db}), text::key_name(key));
  }
  return table;
}

std::string instrument_table(const piano::Voicing& voicing) {
  std::string table;
  const auto add = [&](const std::string& entry, std::string_view meaning) {
    table += fmt::format("{:<50}# {}\n", entry, meaning);
  };
  if (voicing.level_db != piano::KeyCurve{}) {
    add("level_db = " + list<double>(voicing.level_db), "The hardest blow against an even keyboard, at the same keys");
  }
  if (voicing.damper_db_per_s[0] != 0) {
    const auto [low, middle, high] = piano::damper_keys;
    add("damper_db_per_s = " + list<double>(voicing.damper_db_per_s),
        fmt::format("At keys {}, {} and {}", low, middle, high));
  }
  if (voicing.tremolo_level_db != 0) {
    add("tremolo_level_db = " + text::fixed(voicing.tremolo_level_db, 4),
        "Gain at full depth, beyond the preamp's own");
  }
  return table.empty() ? "" : "\n[instrument]\n" + table;
}

std::string keys_table(const piano::Voicing& voicing) {
  std::string table;
  for (int key = piano::lowest_key; key <= piano::highest_key; ++key) {
    const piano::KeySetting& setting = voicing.keys[key - piano::lowest_key];
    if (setting != piano::KeySetting{}) {
      table += fmt::format("{} = {}  # {}\n", key, list<double>(setting), text::key_name(key));
    }
  }
  return table.empty()
             ? ""
             : "\n# By key: tuning in cents, level and bark in dB, decay and damper in per cent.\n[keys]\n" + table;
}

std::string plate_table(const piano::PlateCorners& plate) {
  std::string table =
      fmt::format("\n[plate]\nleak_hz = {:.1f}\ncoupling_hz = {:.1f}\n", plate.leak_hz, plate.coupling_hz);
  if (plate.rolloff_us > 0) {
    table += fmt::format("rolloff_us = {:.1f}  # The time constant of a low-pass\n", plate.rolloff_us);
  }
  return table;
}

std::string corrections_table(const piano::Corrections& network) {
  std::string table = "\n# The network that `mlp` switches on, and the keys that it was trained on.\n[corrections]\n";
  for (const auto& [name, numbers] : network_arrays(network)) {
    table += fmt::format("{} = {}\n", name, list(numbers));
  }
  return table;
}

}  // namespace

std::string voicing_text(const piano::Voicing& voicing, std::string_view remarks) {
  std::string head = "# A Reedbar voicing. Play it with --voicing FILE.\n";
  for (const std::string_view line : text::split(remarks, '\n')) {
    if (!line.empty()) head += "# " + text::printable(line) + '\n';
  }
  return head + "format = 1\n" + plate_table(voicing.plate) + curves_table(voicing) + instrument_table(voicing) +
         trims_table(voicing) + keys_table(voicing) + corrections_table(voicing.corrections);
}

}  // namespace reedbar::formats
