#include "patch/patch.hpp"

#include <memory>

#include "dsp/convolver.hpp"
#include "effects/cabinet/responses.hpp"
#include "effects/slot/circuit_cost.hpp"
#include "effects/slot/pedal.hpp"
#include "formats/scala.hpp"
#include "formats/voicing.hpp"
#include "formats/wav.hpp"
#include "piano/voiced_reeds.hpp"
#include "text/numbers.hpp"

namespace reedbar::patch {
namespace {

void make_pedal(PreparedPatch& prepared, Asset asset, const Target& target) {
  const AssetFile& file = prepared.patch.assets[asset];
  const auto slot = static_cast<std::size_t>(asset);
  auto& pedal = prepared.parts.pedals[slot];
  pedal = file.bytes ? std::make_shared<effects::Pedal>(*file.bytes, file.name, target.sample_rate) : nullptr;
  const bool timed = pedal && target.overload != Overload::ignore;
  prepared.core_shares[slot] = timed ? pedal->measure_cost(target.sample_rate) : 0;
  if (pedal) prepared.warnings[asset] = pedal->info().warnings;
}

std::shared_ptr<dsp::Convolver> make_cabinet(const AssetFile& file, double rate, std::vector<std::string>& warnings) {
  if (!file.bytes) return nullptr;
  const formats::MonoAudio recorded = formats::parse_wav(*file.bytes, file.name);
  const std::vector<float> response = effects::playable_response(recorded.samples, recorded.sample_rate, rate);
  if (response.empty()) throw text::InputError({file.name}, "it is silent, so it is no impulse response");
  const double seconds = static_cast<double>(recorded.samples.size()) / recorded.sample_rate;
  if (seconds > effects::longest_response_seconds) {
    warnings.push_back(
        text::located({file.name}, "warning: it lasts " + text::fixed(seconds, 2) + " s, and only 1 s of it is used"));
  }
  return std::make_shared<dsp::Convolver>(response);
}

std::shared_ptr<const piano::VoicedReeds> make_voicing(const AssetFile& file, double rate) {
  if (!file.bytes) return nullptr;
  return std::make_shared<const piano::VoicedReeds>(formats::parse_voicing(*file.bytes, file.name), rate);
}

std::shared_ptr<const Tuning> make_tuning(const AssetFile& scale, const AssetFile& mapping,
                                          std::vector<std::string>& warnings) {
  warnings.clear();
  if (!scale.bytes) return nullptr;
  const auto keys = mapping.bytes ? std::optional(formats::NamedText{*mapping.bytes, mapping.name}) : std::nullopt;
  return std::make_shared<const Tuning>(formats::parse_tuning({*scale.bytes, scale.name}, keys, &warnings));
}

void make_part(PreparedPatch& prepared, Asset asset, const Target& target) try {
  const AssetFiles& assets = prepared.patch.assets;
  Parts& parts = prepared.parts;
  prepared.warnings[asset].clear();
  switch (asset) {
    case Asset::circuit:
    case Asset::circuit_b:
    case Asset::circuit_c: make_pedal(prepared, asset, target); break;
    case Asset::cabinet:
      parts.cabinet = make_cabinet(assets[asset], target.sample_rate, prepared.warnings[asset]);
      break;
    case Asset::voicing: parts.voicing = make_voicing(assets[asset], target.sample_rate); break;
    case Asset::scale:
    case Asset::mapping:
      parts.tuning = make_tuning(assets[Asset::scale], assets[Asset::mapping], prepared.warnings[Asset::scale]);
      break;
  }
} catch (const text::InputError& error) {
  throw AssetError(asset == Asset::mapping ? Asset::scale : asset, error);
}

/// A netlist counts if it is new or its slot is set to it, whatever the footswitch.
void check_overload(PreparedPatch& prepared, const PreparedPatch& previous, Overload overload) {
  double share = 0;
  int counted = 0;
  std::optional<std::size_t> newest;
  for (std::size_t slot = 0; slot < slots.size(); ++slot) {
    const auto& pedal = prepared.parts.pedals[slot];
    if (pedal && pedal != previous.parts.pedals[slot]) newest = slot;
    if (!pedal || (newest != slot && prepared.patch.values[slots[slot].circuit] != file_choice)) continue;
    share += prepared.core_shares[slot];
    ++counted;
  }
  prepared.overload_warning.clear();
  if (share <= effects::max_core_share || overload == Overload::ignore) return;
  const std::string cause = std::string("too heavy for real time: ") +
                            (counted > 1 ? "the slots' circuits together take " : "the circuit takes ") +
                            text::fixed(100 * share, 0) + " % of a core here, and the limit is " +
                            text::fixed(100 * effects::max_core_share, 0) + " %";
  prepared.overload_warning = "warning: " + cause;
  if (overload != Overload::refuse || !newest) return;
  const bool oversampled = prepared.parts.pedals[*newest]->oversampling() > 1;
  const Asset asset = all_assets[*newest];
  throw AssetError(asset, text::InputError({prepared.patch.assets[asset].name},
                                           cause + (oversampled ? "; lower its .oversample or " : "; ") +
                                               "use fewer nonlinear devices"));
}

}  // namespace

PreparedPatch prepare(const Patch& patch, const PreparedPatch& previous, const Target& target) {
  PreparedPatch prepared = previous;
  prepared.patch = patch;
  prepared.sample_rate = target.sample_rate;
  for (const Asset asset : all_assets) {
    const bool unchanged =
        previous.sample_rate == target.sample_rate && previous.patch.assets[asset] == patch.assets[asset];
    if (!unchanged) make_part(prepared, asset, target);
  }
  check_overload(prepared, previous, target.overload);
  return prepared;
}

PreparedPatch prepare_the_rest(Patch patch, const PreparedPatch& previous, const Target& target, AssetErrors& errors) {
  for (;;) {
    try {
      return prepare(patch, previous, target);
    } catch (const AssetError& error) {
      errors[error.asset] = static_cast<const text::InputError&>(error);
      copy_asset(patch.assets, error.asset, {});
    }
  }
}

void switch_on(ParameterValues& values, Asset asset, const Parts& parts) {
  if (const auto chooser = asset_info(asset).chooser) values.set(*chooser, file_choice);
  if (asset == Asset::voicing) values.set(Param::model, model_file);
  const SlotParams* slot = slot_of(asset);
  if (slot == nullptr) return;
  values.set(slot->on, 1);
  const auto& knobs = parts.pedals[static_cast<std::size_t>(asset)]->info().knobs;
  for (std::size_t i = 0; i < knobs.size(); ++i) values.set(slot->knobs.at(i), static_cast<float>(knobs[i].position));
}

void switch_off(ParameterValues& values, Asset asset) {
  if (asset == Asset::voicing && values[Param::model] == model_file) values.set(Param::model, 0);
  if (const auto chooser = asset_info(asset).chooser; chooser && values[*chooser] == file_choice) {
    values.set(*chooser, 0);
  }
}

}  // namespace reedbar::patch
