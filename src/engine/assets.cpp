#include "engine/assets.hpp"

#include "effects/slot/circuit_slot.hpp"
#include "text/decode.hpp"
#include "text/words.hpp"

namespace reedbar {
namespace {

constexpr std::size_t max_wav_bytes = 8 << 20;  // Over 5 s of stereo floats at 192 kHz.

constexpr std::string_view spice_extensions = ".cir .net .sp .spice";

constexpr PerAsset<AssetInfo> asset_table{{{
    {"circuit", "circuit", ".ped", circuit::max_netlist_bytes, Param::circuit, spice_extensions},
    {"circuit_b", "circuit", ".ped", circuit::max_netlist_bytes, Param::circuit_b, spice_extensions},
    {"circuit_c", "circuit", ".ped", circuit::max_netlist_bytes, Param::circuit_c, spice_extensions},
    {"cabinet", "cabinet", ".wav", max_wav_bytes, Param::cabinet},
    {"voicing", "voicing", ".toml", text::max_document_bytes},
    {"scale", "scale", ".scl", text::max_document_bytes},
    {"mapping", "scale", ".kbm", text::max_document_bytes},
}}};

static_assert(file_choice == effects::user_circuit);

}  // namespace

const AssetInfo& asset_info(Asset asset) noexcept { return asset_table[asset]; }

std::string extensions_of(Asset asset) {
  const AssetInfo& info = asset_table[asset];
  return std::string(info.extension).append(info.other_extensions.empty() ? "" : " ").append(info.other_extensions);
}

std::string_view built_in_netlist_named(std::string_view name) noexcept {
  const auto names = parameter(Param::circuit).choices;
  for (int circuit = 0; circuit < std::ssize(names); ++circuit) {
    if (text::equal_ignoring_case(names[circuit], name)) return effects::built_in_netlist(circuit);
  }
  return "";
}

}  // namespace reedbar
