#include <lv2/atom/atom.h>
#include <lv2/patch/patch.h>
#include <lv2/port-groups/port-groups.h>
#include <lv2/port-props/port-props.h>
#include <lv2/presets/presets.h>
#include <lv2/units/units.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "formats/preset.hpp"
#include "lv2/host/instance.hpp"
#include "support/catch.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"
#include "text/words.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

using Strings = std::vector<std::string>;

std::string port_symbols(const std::string& uri) {
  const LilvPlugin* plugin = find_plugin(uri);
  std::string symbols;
  for (std::uint32_t i = 0; i < lilv_plugin_get_num_ports(plugin); ++i) {
    symbols += (i > 0 ? " " : "");
    symbols += lilv_node_as_string(lilv_port_get_symbol(plugin, lilv_plugin_get_port_by_index(plugin, i)));
  }
  return symbols;
}

Strings port_property(const std::string& uri, const std::string& symbol, const std::string& property) {
  LilvNode* name = lilv_new_string(world(), symbol.c_str());
  const LilvPort* port = lilv_plugin_get_port_by_symbol(find_plugin(uri), name);
  lilv_node_free(name);
  REQUIRE(port != nullptr);
  return strings(lilv_port_get_value(find_plugin(uri), port, node(property)));
}

/// The last word of each line that holds `marker`.
Strings last_words(const Command& command, std::string_view marker) {
  const Outcome outcome = run(command);
  REQUIRE(outcome.status == 0);
  Strings words;
  for (const std::string_view line : text::split(outcome.output, '\n')) {
    if (line.find(marker) != std::string_view::npos) words.emplace_back(text::split(line, ' ').back());
  }
  return words;
}

void check_libraries(const std::string& binary, Strings allowed) {
  allowed.insert(allowed.end(), {"libc", "libm", "libstdc++", "libgcc_s", "libasan", "libubsan", "libtsan"});
  const Strings needed = last_words({{"objdump", "-p", bundle_path(binary)}}, "NEEDED");
  REQUIRE(!needed.empty());
  for (const std::string& library : needed) {
    CAPTURE(library);
    const std::string name = library.substr(0, library.find('.'));
    CHECK((name.starts_with("ld-linux") || std::count(allowed.begin(), allowed.end(), name) == 1));
  }
}

Strings exports(const std::string& binary) {
  return last_words({{"nm", "-D", "--defined-only", bundle_path(binary)}}, " ");
}

}  // namespace

TEST_CASE("The committed Turtle is what the table and the presets give") {
  const Scratch scratch;
  REQUIRE(run({{build_path("tests/lv2/write-turtle"), scratch.path()}}).status == 0);
  int files = 0;
  for (const auto& entry : std::filesystem::directory_iterator(scratch.path())) {
    const std::string name = "ttl/" + entry.path().filename().string();
    INFO(name << " is out of date: `ninja -C build turtle` rewrites it");
    CHECK((contents(entry.path()) == contents(source_path(name))));
    ++files;
  }
  CHECK(files == std::distance(std::filesystem::directory_iterator(source_path("ttl")), {}));
}

TEST_CASE("No port ever changes its index or symbol") {
  const std::string drive = "drive_on drive_gain drive_tone drive_level";
  const std::string slot = "circuit circuit_1 circuit_2 circuit_3 circuit_4 circuit_level";
  const std::string tube =
      "tube_on tube_drive tube_bass tube_mid tube_treble tube_presence tube_bright tube_voicing tube_type tube_sag "
      "tube_microphonics tube_ghost tube_level";
  CHECK(port_symbols(piano_uri) ==
        "control notify out_l out_r latency peak volume trem_rate trem_depth speaker pickup bark hammer decay noise "
        "age mlp " +
            drive + ' ' + slot + ' ' + tube +
            " reverb_mix reverb_decay reverb_size width level tuning transpose full_range dynamics velocity_curve "
            "velocity_max release_velocity pedal_invert pedal_min pedal_max midi_channel trem_sync circuit_on "
            "circuit_place circuit_sync circuit_b circuit_b_1 circuit_b_2 circuit_b_3 circuit_b_4 circuit_b_level "
            "circuit_b_on circuit_b_place circuit_b_sync circuit_c circuit_c_1 circuit_c_2 circuit_c_3 circuit_c_4 "
            "circuit_c_level circuit_c_on circuit_c_place circuit_c_sync cabinet pan_depth master mute limiter tails "
            "key_low key_high mpe midi_volume midi_programs aux model");
  CHECK(port_symbols(overdrive_uri) == "in out latency peak " + drive);
  CHECK(port_symbols(tube_uri) == "in out latency peak " + tube + " control notify cabinet");
  CHECK(port_symbols(circuit_uri) == "control notify in out latency peak " + slot + " circuit_on circuit_sync");
}

TEST_CASE("The ports that came after release 1.0 are optional, as LV2 demands of a plugin that keeps its URI") {
  const auto [uri, last_released] = GENERATE(std::pair<std::string, std::string>{piano_uri, "midi_channel"},
                                             std::pair<std::string, std::string>{tube_uri, "tube_level"},
                                             std::pair<std::string, std::string>{circuit_uri, "circuit_level"});
  const LilvPlugin* plugin = find_plugin(uri);
  bool is_later = false;
  for (std::uint32_t index = 0; index < lilv_plugin_get_num_ports(plugin); ++index) {
    const LilvPort* port = lilv_plugin_get_port_by_index(plugin, index);
    CHECK(lilv_port_has_property(plugin, port, node(LV2_CORE__connectionOptional)) == is_later);
    is_later = is_later || lilv_node_as_string(lilv_port_get_symbol(plugin, port)) == last_released;
  }
  CHECK(is_later);
}

TEST_CASE("A host reads each parameter's range, group, unit, taper and choices") {
  for (const Parameter& row : parameters()) {
    CAPTURE(row.id);
    const auto property = [&](const char* uri) { return port_property(piano_uri, std::string(row.id), uri); };
    CHECK(std::stof(property(LV2_CORE__minimum).at(0)) == row.minimum);
    CHECK(std::stof(property(LV2_CORE__maximum).at(0)) == row.maximum);
    CHECK(std::stof(property(LV2_CORE__default).at(0)) == row.default_value);
    CHECK(property(LV2_CORE__scalePoint).size() == row.choices.size());
    CHECK(strings(lilv_world_find_nodes(world(), node(property(LV2_PORT_GROUPS__group).at(0)), node(LV2_CORE__name),
                                        nullptr)) == Strings{std::string(group_info(row.group).name)});
    CHECK(property("http://lv2plug.in/ns/ext/midi#binding").empty());
  }
  CHECK(port_property(piano_uri, "trem_rate", LV2_UNITS__unit) == Strings{LV2_UNITS__hz});
  Strings behaviour = port_property(piano_uri, "trem_rate", LV2_CORE__portProperty);
  std::ranges::sort(behaviour);
  CHECK(behaviour == Strings{lv2::ardour::controller_uri, LV2_PORT_PROPS__logarithmic});
  CHECK(port_property(piano_uri, "level", LV2_UNITS__unit) == Strings{LV2_UNITS__db});
  CHECK(port_property(tube_uri, "tube_on", LV2_CORE__designation) == Strings{LV2_CORE__enabled});
  CHECK(port_property(circuit_uri, "circuit_on", LV2_CORE__designation) == Strings{LV2_CORE__enabled});
  CHECK(port_property(piano_uri, "tube_on", LV2_CORE__designation).empty());
}

TEST_CASE("Plugins require only urid:map, and have a file parameter for each asset") {
  const std::string uri = GENERATE(piano_uri, overdrive_uri, tube_uri, circuit_uri);
  const LilvPlugin* plugin = find_plugin(uri);
  CHECK(lilv_plugin_verify(plugin));
  CHECK(lilv_plugin_has_latency(plugin));
  CHECK(strings(lilv_plugin_get_required_features(plugin)) == Strings{LV2_URID__map});
  Strings expected, found = strings(lilv_plugin_get_value(plugin, node(LV2_PATCH__writable)));
  for (const char* name : uri == piano_uri ? std::vector{"circuit_file", "circuit_file_b", "circuit_file_c",
                                                         "impulse_response_file", "scale_file", "voicing_file"}
                          : uri == overdrive_uri
                              ? std::vector<const char*>{}
                              : std::vector{uri == tube_uri ? "impulse_response_file" : "circuit_file"}) {
    expected.push_back(std::string("urn:reedbar:parameter:") + name);
  }
  std::ranges::sort(found);
  CHECK(found == expected);

  const LV2_Feature map{LV2_URID__map, &urid_map()};
  const LV2_Feature* features[] = {&map, nullptr};
  LilvInstance* instance = lilv_plugin_instantiate(plugin, 48000, features);
  REQUIRE(instance != nullptr);
  for (const std::string& extension : strings(lilv_plugin_get_extension_data(plugin))) {
    CHECK(lilv_instance_get_extension_data(instance, extension.c_str()) != nullptr);
  }
  lilv_instance_activate(instance);
  lilv_instance_run(instance, 64);  // With no port connected.
  lilv_instance_free(instance);
}

TEST_CASE("The Turtle does not name the deprecated ui:resize, for which lv2lint fails a plugin") {
  CHECK(contents(source_path("ttl/manifest-window.ttl")).find("ui:resize") == std::string::npos);
}

TEST_CASE("A rate that the engine cannot run at is refused with the cause") {
  CHECK_THROWS_WITH(Instance(GENERATE(piano_uri, tube_uri), {.sample_rate = 4000}), says("4000"));
}

TEST_CASE("Each binary exports one symbol and links no toolkit") {
  CHECK(exports("reedbar.so") == Strings{"lv2_descriptor"});
  check_libraries("reedbar.so", {});
  if (contents(bundle_path("manifest.ttl")).find("reedbar_window.so") == std::string::npos) return;
  CHECK(exports("reedbar_window.so") == Strings{"lv2ui_descriptor"});
  check_libraries("reedbar_window.so", {"libX11", "libcairo"});
}

TEST_CASE("Each factory preset sets the whole sound and no player setting") {
  std::map<std::string, std::string> uris;
  for (const std::string& uri : strings(lilv_plugin_get_related(find_plugin(piano_uri), node(LV2_PRESETS__Preset)))) {
    uris[lilv_state_get_label(preset_state(uri).get())] = uri;
  }
  REQUIRE(uris.size() == formats::factory_presets().size());
  CHECK(uris["Clean DI"] == "urn:reedbar:preset:clean-di");

  constexpr float untouched = -99;
  Instance piano(piano_uri);
  for (const formats::Preset& preset : formats::factory_presets()) {
    for (const Parameter& row : parameters()) piano[std::string(row.id)] = untouched;
    piano.restore(preset_state(uris.at(preset.name)));
    for (const Parameter& row : parameters()) {
      CAPTURE(preset.name, row.id);
      CHECK(piano[std::string(row.id)] == (row.in_presets() ? preset.values[row.param] : untouched));
    }
  }
}
