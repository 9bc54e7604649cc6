#include "cli/sound.hpp"

#include <fmt/core.h>

#include "calibration/voicing_file.hpp"
#include "circuit/netlist/netlist.hpp"
#include "effects/slot/circuit_slot.hpp"
#include "files/disk.hpp"
#include "files/folders.hpp"
#include "files/scala.hpp"
#include "server/state/preset_library.hpp"
#include "text/input_error.hpp"
#include "text/numbers.hpp"
#include "text/words.hpp"

namespace reedbar::cli {
namespace {

files::Preset find_preset(const std::string& name, const std::filesystem::path& state_folder) {
  if (name.empty()) return {};
  const bool is_file = name.find('/') != std::string::npos || text::lower_case(name).ends_with(".toml");
  if (is_file) return files::read_preset(name);
  server::PresetLibrary library(state_folder);
  const long long number = text::parse_integer(name).value_or(-1);
  const bool is_listed_number = library.find(name) == nullptr && number >= 0 && number < std::ssize(library.names());
  return library.require(is_listed_number ? library.names()[number] : name);
}

void load_circuit(Engine& engine, std::string_view netlist, const std::filesystem::path& file) {
  auto circuit = std::make_unique<effects::PreparedCircuit>(netlist, file, engine.sample_rate(), /*real_time=*/false);
  for (const std::string& warning : circuit->info().warnings) fmt::print(stderr, "reedbar: {}\n", warning);
  engine.offer_circuit(circuit);
}

}  // namespace

std::unique_ptr<Engine> make_engine(const RenderOptions& options) {
  const SoundOptions& sound = options.sound;
  const auto state_folder = files::state_folder(options.state_dir);
  const files::Preset preset = find_preset(sound.preset, state_folder);
  ParameterValues values = preset.values;

  std::filesystem::path circuit_file = sound.circuit;
  std::string netlist;
  if (!circuit_file.empty()) {
    netlist = files::read_bytes(circuit_file, circuit::max_netlist_bytes);
    // The file brings its own knob positions, which --set may then change.
    const auto info = effects::describe_circuit(netlist, circuit_file);
    values.set(Param::circuit, effects::user_circuit);
    for (std::size_t i = 0; i < info.knobs.size(); ++i) {
      values.set(slot_knobs[i], static_cast<float>(info.knobs[i].position));
    }
  }
  for (const std::string& assignment : sound.assignments) values.assign(assignment);
  if (circuit_file.empty() && values[Param::circuit] == effects::user_circuit) {
    if (preset.circuit_file.empty()) throw text::InputError("circuit=1 plays your own netlist: name it with --circuit");
    circuit_file = server::UserFolder(state_folder, "circuit", ".ped").require(preset.circuit_file).file;
    netlist = files::read_bytes(circuit_file, circuit::max_netlist_bytes);
  }

  const piano::Voicing voicing =
      sound.voicing.empty() ? piano::factory_voicing() : calibration::read_voicing(sound.voicing);
  auto engine = std::make_unique<Engine>(options.sample_rate, &voicing);
  engine->set(values);
  if (!sound.scale.empty()) engine->set_tuning(files::read_tuning(sound.scale, sound.mapping));
  if (!circuit_file.empty()) load_circuit(*engine, netlist, circuit_file);
  return engine;
}

}  // namespace reedbar::cli
