#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/assets.hpp"

// One function for each subcommand, and its options as main.cpp parses them. An empty string or optional was not
// given. Each returns the exit status, or throws text::InputError, which main() prints as one line with status 1.
namespace reedbar::cli {

/// What `serve`, `render` and `demo` play with.
struct SoundOptions {
  std::string preset;
  std::vector<std::string> assignments;  // ID=VALUE
  PerAsset<std::string> paths;
};

struct ServeOptions {
  SoundOptions sound;
  std::string config;
  std::string state_dir;
  std::string jack_name;
  std::optional<int> osc_port;
  std::optional<int> http_port;
  std::string listen;
  std::vector<std::string> allow;
  bool lan = false;
  bool play_anyway = false;
};

struct DoctorOptions {
  std::string config;
  std::string state_dir;
};

struct BackupOptions {
  std::string file;
  std::string state_dir;
};

struct RenderOptions {
  SoundOptions sound;
  std::string input;
  std::string output;
  std::string state_dir;
  std::optional<std::string> channels;
  int sample_rate = 48000;
};

struct CircuitOptions {
  std::string netlist;
  std::string input;
  std::string output;
  std::string input_node;
  std::string output_node;
  std::vector<std::string> assignments;  // KNOB=VALUE
  int oversampling = 0;
  std::optional<int> sample_rate;
};

struct CalibrateOptions {
  std::string notes;
  std::string output = "voicing.toml";
  std::string plot;  // Beside the output unless given.
};

struct BenchOptions {
  std::vector<std::string> netlists;
  int oversampling = 0;
  double seconds = 3;
};

int serve(const ServeOptions& options);
int doctor(const DoctorOptions& options);
int backup(const BackupOptions& options);
int restore(const BackupOptions& options);
int render(const RenderOptions& options);
int demo(const RenderOptions& options);
int check_circuit(const CircuitOptions& options);
int run_circuit(const CircuitOptions& options);
int plot_circuit(const CircuitOptions& options);
int import_circuit(const CircuitOptions& options);
int list_circuits();
int calibrate(const CalibrateOptions& options);
int bench(const BenchOptions& options);
int list_parameters(bool as_json, bool as_markdown);
int list_presets(const std::string& state_dir);

}  // namespace reedbar::cli
