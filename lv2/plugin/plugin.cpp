#include "plugin/plugin.hpp"

#include <lv2/midi/midi.h>
#include <lv2/parameters/parameters.h>

#include <utility>

#include "text/input_error.hpp"

namespace reedbar::lv2 {
namespace {

std::unique_ptr<Processor> make_processor(const PluginInfo& info, double sample_rate) {
  return info.is_effect() ? make_effect(info, sample_rate) : make_piano(sample_rate);
}

}  // namespace

Plugin::Plugin(const PluginInfo& info, double sample_rate, LV2_URID_Map& map, const LV2_Log_Logger& log,
               Features features)
    : info_(info),
      map_(map),
      midi_type_(urid(map, LV2_MIDI__MidiEvent)),
      sequence_type_(urid(map, LV2_ATOM__Sequence)),
      log_(log),
      sample_rate_(sample_rate),
      processor_(make_processor(info, sample_rate)),
      latency_frames_(processor_->latency_frames()),
      ports_(info),
      meter_(sample_rate),
      protocol_(map),
      worker_(info, link_, protocol_, log, sample_rate),
      receiver_(info, link_, protocol_, feature<LV2_Worker_Schedule>(features, LV2_WORKER__schedule)),
      programs_(info.is_effect() ? std::span<const formats::Preset>() : formats::factory_presets()),
      packets_(map),
      port_requests_(info, map, protocol_, features) {}

void Plugin::activate() noexcept {
  // A file that was restored before activation plays from the first frame, with no crossfade.
  receiver_.deliver(*processor_);
  processor_->reset();
  ports_.forget_values();
  meter_ = Meter(sample_rate_);
}

LV2_Options_Status Plugin::set_options(const LV2_Options_Option* options) {
  const LV2_Options_Option* option = find_option(options, urid(map_, LV2_PARAMETERS__sampleRate));
  if (option == nullptr) return LV2_OPTIONS_ERR_BAD_KEY;
  const auto sample_rate = number_in(option, map_);
  if (!sample_rate) return LV2_OPTIONS_ERR_BAD_VALUE;
  if (*sample_rate == sample_rate_) return LV2_OPTIONS_SUCCESS;
  try {
    processor_ = make_processor(info_, *sample_rate);
  } catch (const text::InputError& error) {
    lv2_log_error(&log_, "Reedbar: %s\n", error.what());
    return LV2_OPTIONS_ERR_BAD_VALUE;
  }
  sample_rate_ = *sample_rate;
  if (info_.has_files()) worker_.rebuild(sample_rate_);
  activate();
  return LV2_OPTIONS_SUCCESS;
}

LV2_State_Status Plugin::save(LV2_State_Store_Function store, LV2_State_Handle state, Features features) {
  return save_state(info_, worker_.files(), override_link_.for_saving(), store, state, map_, features);
}

LV2_State_Status Plugin::restore(LV2_State_Retrieve_Function retrieve, LV2_State_Handle state, Features features) {
  try {
    SavedState saved = read_state(info_, retrieve, state, map_, features);
    // The scheduler from instantiation belongs to the audio thread: only the one that comes with this call will do.
    if (saved.files) {
      worker_.restore(std::move(*saved.files), feature<LV2_Worker_Schedule>(features, LV2_WORKER__schedule));
    }
    // A preset has none, so it ends a program's, even those whose ports it leaves as they were.
    override_link_.restore(saved.overrides);
    return LV2_STATE_SUCCESS;
  } catch (const text::InputError& error) {
    worker_.refuse(error.what());
    return LV2_STATE_ERR_UNKNOWN;
  }
}

}  // namespace reedbar::lv2
