#pragma once

#include <fluidsynth.h>
#include <lilv/lilv.h>
#include <lv2/atom/util.h>
#include <lv2/midi/midi.h>
#include <lv2/urid/urid.h>

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "engine/engine.hpp"
#include "engine/midi.hpp"

// The instruments that the benchmark times, behind one interface.
namespace reedbar::benchmark {

inline constexpr int sample_rate = 48000;
inline constexpr int block_frames = 64;
inline constexpr int blocks_per_second = sample_rate / block_frames;

using Settings = std::map<std::string, float>;

// Plays one block, first striking these keys afresh.
using Instrument = std::function<void(std::span<const int> keys)>;

inline LV2_URID map_uri(LV2_URID_Map_Handle /*unused*/, const char* uri) {
  static std::map<std::string, LV2_URID> known;
  return known.try_emplace(uri, known.size() + 1).first->second;
}

inline Instrument lv2_instrument(LilvWorld* world, const char* uri, const Settings& settings) {
  static LV2_URID_Map mapper{nullptr, map_uri};
  static const LV2_Feature mapping{LV2_URID__map, &mapper};
  const LV2_Feature* features[] = {&mapping, nullptr};
  const auto node = [&](const char* name) {
    return std::shared_ptr<LilvNode>(lilv_new_uri(world, name), lilv_node_free);
  };
  const LilvPlugin* plugin = lilv_plugins_get_by_uri(lilv_world_get_all_plugins(world), node(uri).get());
  if (plugin == nullptr) throw std::runtime_error(std::string(uri) + " is not on LV2_PATH");
  const std::shared_ptr<LilvInstance> instance(lilv_plugin_instantiate(plugin, sample_rate, features),
                                               lilv_instance_free);

  constexpr std::uint32_t buffer_floats = 4096, atom_capacity = 4 * buffer_floats - sizeof(LV2_Atom);
  const std::uint32_t port_count = lilv_plugin_get_num_ports(plugin);
  const auto buffers = std::make_shared<std::vector<std::array<float, buffer_floats>>>(port_count);
  std::vector<float> controls(port_count);
  lilv_plugin_get_port_ranges_float(plugin, nullptr, nullptr, controls.data());
  LV2_Atom_Sequence *events = nullptr, *replies = nullptr;
  for (std::uint32_t i = 0; i < port_count; ++i) {
    const LilvPort* port = lilv_plugin_get_port_by_index(plugin, i);
    const auto is = [&](const char* type) { return lilv_port_is_a(plugin, port, node(type).get()); };
    const auto setting = settings.find(lilv_node_as_string(lilv_port_get_symbol(plugin, port)));
    float* buffer = (*buffers)[i].data();
    *buffer = setting == settings.end() ? controls[i] : setting->second;
    if (is(LV2_ATOM__AtomPort)) {
      (is(LV2_CORE__InputPort) ? events : replies) = reinterpret_cast<LV2_Atom_Sequence*>(buffer);
    }
    lilv_instance_connect_port(instance.get(), i, buffer);
  }
  lilv_instance_activate(instance.get());

  const LV2_URID sequence = map_uri(nullptr, LV2_ATOM__Sequence), midi = map_uri(nullptr, LV2_MIDI__MidiEvent);
  return [instance, buffers, events, replies, sequence, midi](std::span<const int> keys) {
    *events = {{sizeof events->body, sequence}, {}};
    if (replies != nullptr) replies->atom = {atom_capacity, 0};
    for (const int key : keys) {
      for (const std::uint8_t status : {LV2_MIDI_MSG_NOTE_OFF, LV2_MIDI_MSG_NOTE_ON}) {
        const struct {
          LV2_Atom_Event head;
          std::uint8_t bytes[8];
        } event{{{0}, {3, midi}}, {status, static_cast<std::uint8_t>(key), 100}};
        lv2_atom_sequence_append_event(events, atom_capacity, &event.head);
      }
    }
    lilv_instance_run(instance.get(), block_frames);
  };
}

// General MIDI's first electric piano, with reverb and chorus off.
inline Instrument fluid_instrument(const char* soundfont) {
  static fluid_settings_t* const settings = new_fluid_settings();
  fluid_settings_setnum(settings, "synth.sample-rate", sample_rate);
  fluid_settings_setint(settings, "synth.reverb.active", 0);
  fluid_settings_setint(settings, "synth.chorus.active", 0);
  const std::shared_ptr<fluid_synth_t> synth(new_fluid_synth(settings), delete_fluid_synth);
  if (fluid_synth_sfload(synth.get(), soundfont, 1) == FLUID_FAILED) {
    throw std::runtime_error("cannot load the soundfont");
  }
  fluid_synth_program_change(synth.get(), 0, 4);
  return [synth](std::span<const int> keys) {
    for (const int key : keys) {
      fluid_synth_noteoff(synth.get(), 0, key);
      fluid_synth_noteon(synth.get(), 0, key, 100);
    }
    std::array<float, 2 * block_frames> audio;
    fluid_synth_write_float(synth.get(), block_frames, audio.data(), 0, 2, audio.data(), 1, 2);
  };
}

// The engine with no plugin around it, which takes any preset or part at once.
inline Instrument engine_instrument(const ParameterValues& values, const Parts& parts = {}) {
  const auto engine = std::make_shared<Engine>(sample_rate);
  engine->load(parts);
  engine->set(values);
  return [engine](std::span<const int> keys) {
    for (const int key : keys) {
      for (const std::uint8_t status : {midi::note_off, midi::note_on}) {
        engine->midi(std::array{status, static_cast<std::uint8_t>(key), std::uint8_t{100}});
      }
    }
    std::array<float, block_frames> left, right;
    engine->process(left.data(), right.data(), block_frames);
  };
}

}  // namespace reedbar::benchmark
