#include <CLI/CLI.hpp>
#include <csignal>
#include <cstdio>
#include <functional>
#include <new>

#include "cli/commands.hpp"
#include "engine/engine.hpp"
#include "text/words.hpp"

namespace reedbar::cli {
namespace {

constexpr int bad_input = 1;
constexpr int bad_usage = 2;

// Builds the command line, and remembers which subcommand it chose.
class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", "reedbar " REEDBAR_VERSION);
    app_.footer("Run 'reedbar COMMAND --help' for a command's options.");
    add_serve();
    add_renderers();
    add_circuit();
    add_tools();
    add_backups();
  }

  int run(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
      if (error.get_exit_code() == 0) return app_.exit(error);
      const std::string hint = app_.get_subcommands().empty() && argc > 1 ? nearest_command(argv[1]) : "";
      std::fprintf(stderr, "reedbar: %s%s\n", text::printable(error.what()).c_str(),
                   hint.empty() ? " (see --help)" : hint.c_str());
      return bad_usage;
    }
    if (chosen_) return chosen_();
    std::fputs(app_.help().c_str(), stderr);
    return bad_usage;
  }

 private:
  CLI::App& command(CLI::App& parent, const char* name, const char* summary, const std::function<int()>& action) {
    parent.require_subcommand(0, 1);
    return *parent.add_subcommand(name, summary)->callback([this, action] { chosen_ = action; });
  }

  std::string nearest_command(std::string_view word) {
    std::vector<std::string_view> names;
    for (const CLI::App* known : app_.get_subcommands({})) names.emplace_back(known->get_name());
    return text::suggestion(word, names);
  }

  template <class Value>
  static CLI::Option* option(CLI::App& app, const char* name, const char* type, Value& value, const char* help) {
    return app.add_option(name, value, help)->type_name(type)->allow_extra_args(false);
  }

  template <class Value>
  static void add_rate(CLI::App& app, Value& rate, const char* help) {
    const CLI::Range rates(static_cast<int>(lowest_accepted_rate), static_cast<int>(highest_accepted_rate));
    option(app, "--rate", "HZ", rate, help)->check(rates.description(""));
  }

  static void add_oversampling(CLI::App& app, int& factor) {
    option(app, "--oversample", "N", factor, "Run the circuit at N times the rate")->check(CLI::IsMember({1, 2, 4, 8}));
  }

  static void add_state_dir(CLI::App& app, std::string& folder) {
    option(app, "--state-dir", "DIR", folder, "Folder of the saved state and your presets, circuits and scales");
  }

  static void add_sound(CLI::App& app, SoundOptions& sound) {
    option(app, "--preset", "NAME|FILE", sound.preset, "Start from this preset or number (see 'reedbar presets')");
    option(app, "--set", "ID=VALUE", sound.assignments, "Set a parameter (see 'reedbar params'); may be repeated");
    option(app, "--circuit", "FILE", sound.paths[Asset::circuit], "A netlist, SPICE deck or pedal's name, for slot A");
    option(app, "--circuit-b", "FILE", sound.paths[Asset::circuit_b], "The same in slot B");
    option(app, "--circuit-c", "FILE", sound.paths[Asset::circuit_c], "The same in slot C");
    option(app, "--cabinet", "FILE.wav", sound.paths[Asset::cabinet], "Play through this impulse response");
    auto* scale = option(app, "--scale", "FILE.scl", sound.paths[Asset::scale], "Tune to this Scala scale");
    option(app, "--mapping", "FILE.kbm", sound.paths[Asset::mapping],
           "Its keyboard mapping; default: the .kbm beside it")
        ->needs(scale);
    option(app, "--voicing", "FILE", sound.paths[Asset::voicing], "Model the piano that 'reedbar calibrate' fitted");
  }

  void add_serve() {
    auto& app =
        command(app_, "serve", "Play live: a JACK client with OSC and a web remote", [this] { return serve(serve_); });
    const auto port = CLI::Range(0, 65535).description("");
    option(app, "--config", "FILE", serve_.config, "Configuration file");
    add_state_dir(app, serve_.state_dir);
    option(app, "--name", "NAME", serve_.jack_name, "JACK client name; default reedbar");
    option(app, "--osc-port", "PORT", serve_.osc_port, "UDP port for OSC; default 7770, 0 for none")->check(port);
    option(app, "--http-port", "PORT", serve_.http_port, "Port of the web remote; default 7771, 0 for none")
        ->check(port);
    option(app, "--listen", "ADDRESS", serve_.listen, "Address to listen on; default 127.0.0.1");
    option(app, "--allow", "CIDR", serve_.allow, "Addresses that may control it; may be repeated");
    app.add_flag("--lan", serve_.lan, "Take control from the directly attached subnets");
    app.add_flag("--play-anyway", serve_.play_anyway, "Report and skip a faulty line of the configuration");
    add_sound(app, serve_.sound);
  }

  void add_renderers() {
    auto& midi = command(app_, "render", "Render a Standard MIDI File", [this] { return render(render_); });
    option(midi, "IN", "FILE", render_.input, "The MIDI file")->required();
    option(midi, "OUT", "FILE", render_.output, "The .wav or .flac file to write")->required();
    option(midi, "--channels", "LIST", render_.channels, "Play only these, as in 1-4,7; default: all but the drums");
    auto& piece = command(app_, "demo", "Render a short piece", [this] { return demo(render_); });
    option(piece, "OUT", "FILE", render_.output, "The .wav or .flac file to write; default demo.wav");
    for (CLI::App* app : {&midi, &piece}) {
      add_sound(*app, render_.sound);
      add_rate(*app, render_.sample_rate, "Sample rate, 22050 to 384000; default 48000");
      add_state_dir(*app, render_.state_dir);
    }
  }

  void add_circuit() {
    auto& group = *app_.add_subcommand("circuit", "Check, run, plot or import a circuit");
    auto& check = command(group, "check", "Show operating point, knobs, warnings and cost",
                          [this] { return check_circuit(circuit_); });
    auto& run = command(group, "run", "Play an audio file through it", [this] { return run_circuit(circuit_); });
    auto& plot = command(group, "plot", "Draw response, transfer curve and harmonics",
                         [this] { return plot_circuit(circuit_); });
    for (CLI::App* app : {&check, &run, &plot}) {
      option(*app, "FILE", "FILE", circuit_.netlist, "The netlist, or a built-in circuit's name")->required();
      option(*app, "--set", "KNOB=VALUE", circuit_.assignments, "Turn a knob, 0 to 1; may be repeated");
      add_oversampling(*app, circuit_.oversampling);
      add_rate(*app, circuit_.sample_rate, "Sample rate, where no audio file gives one; default 48000");
    }
    option(run, "IN", "FILE", circuit_.input, "Any audio file, or - for raw mono f32le")->required();
    option(run, "OUT", "FILE", circuit_.output, "A 32-bit float .wav file, or - for raw mono f32le")->required();
    option(plot, "OUT", "FILE", circuit_.output, "The .svg file to write")->required();
    auto& convert =
        command(group, "import", "Make a netlist of a schematic", [this] { return import_circuit(circuit_); });
    option(convert, "FILE", "FILE", circuit_.netlist, "A LiveSPICE .schx or LTspice .asc file")->required();
    option(convert, "OUT", "FILE", circuit_.output, "The .ped file to write")->required();
    for (CLI::App* app : {&check, &run, &plot, &convert}) {
      option(*app, "--input", "NODE", circuit_.input_node, "The node where the audio enters");
      option(*app, "--output", "NODE", circuit_.output_node, "The node where it leaves");
    }
    command(group, "list", "List the built-in pedals and the library", [] { return list_circuits(); });
  }

  void add_tools() {
    auto& params =
        command(app_, "params", "List the parameters", [this] { return list_parameters(as_json_, as_markdown_); });
    auto* json = params.add_flag("--json", as_json_, "As JSON");
    params.add_flag("--markdown", as_markdown_, "As the manual's reference page")->excludes(json);

    add_state_dir(command(app_, "presets", "List the presets", [this] { return list_presets(doctor_.state_dir); }),
                  doctor_.state_dir);

    auto& fit =
        command(app_, "calibrate", "Fit a voicing to recordings of a piano", [this] { return calibrate(calibrate_); });
    option(fit, "NOTES", "FILE", calibrate_.notes, "A CSV file with the columns file, key and layer")->required();
    option(fit, "--output", "FILE", calibrate_.output, "The voicing to write; default voicing.toml");
    option(fit, "--plot", "FILE.svg", calibrate_.plot, "The plot to write; default: beside the voicing");

    auto& timing =
        command(app_, "bench", "Time the engine and circuits on this machine", [this] { return bench(bench_); });
    timing.add_option("NETLIST", bench_.netlists, "Time only these netlists")->type_name("FILE");
    add_oversampling(timing, bench_.oversampling);
    option(timing, "--seconds", "S", bench_.seconds, "Audio to time for each case; default 3")
        ->check(CLI::Range(1., 60.).description(""));

    auto& checks = command(app_, "doctor", "Check this machine for live playing", [this] { return doctor(doctor_); });
    option(checks, "--config", "FILE", doctor_.config, "Configuration file");
    add_state_dir(checks, doctor_.state_dir);
  }

  void add_backups() {
    auto& out = command(app_, "backup", "Pack the rig's state and files", [this] { return backup(backup_); });
    option(out, "OUT", "FILE", backup_.file, "The .zip file to write")->required();
    auto& in = command(app_, "restore", "Put a backup in their place", [this] { return restore(backup_); });
    option(in, "IN", "FILE", backup_.file, "The .zip file to read")->required();
    for (CLI::App* app : {&out, &in}) add_state_dir(*app, backup_.state_dir);
  }

  CLI::App app_{"Reedbar: a physically modelled Wurlitzer 200A, with its pedals and amplifier", "reedbar"};
  std::function<int()> chosen_;
  ServeOptions serve_;
  RenderOptions render_;
  CircuitOptions circuit_;
  CalibrateOptions calibrate_;
  BenchOptions bench_;
  DoctorOptions doctor_;
  BackupOptions backup_;
  bool as_json_ = false;
  bool as_markdown_ = false;
};

}  // namespace
}  // namespace reedbar::cli

int main(int argc, char** argv) {
  // A write past `ulimit -f` then fails like any other, and its temporary file is removed.
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    return reedbar::cli::CommandLine().run(argc, argv);
  } catch (const std::bad_alloc&) {
    std::fputs("reedbar: out of memory\n", stderr);
    return reedbar::cli::bad_input;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "reedbar: %s\n", reedbar::text::printable(error.what()).c_str());
    return reedbar::cli::bad_input;
  }
}
