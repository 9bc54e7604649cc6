#include "circuit/library.hpp"

#include <algorithm>
#include <vector>

#include "circuit/diagnosis.hpp"
#include "circuit/spice/decks.hpp"
#include "support/catch.hpp"
#include "support/heap.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

circuit::Circuit library_pedal(std::string_view name) {
  return circuit::read_netlist(circuit::library_netlist(name), "").circuit;
}

Audio played_through(std::string_view name, const Audio& audio) {
  circuit::Simulator simulator(library_pedal(name), {});
  return play(simulator, audio);
}

/// The gain at `hz`, once the pedal has settled on a tone of that size.
double settled_gain_db(std::string_view name, double hz, double volts) {
  return db(amplitude_at(between(played_through(name, sine(hz, volts, 0.4, rate)), rate, 0.3), hz, rate) / volts);
}

}  // namespace

TEST_CASE("each library pedal has a summary, no warning, and up to four knobs that start at half") {
  CHECK(circuit::pedal_library().size() >= 16);
  for (const auto& [name, summary, text] : circuit::pedal_library()) {
    INFO(name);
    const circuit::Netlist netlist = circuit::read_netlist(text, "");
    CHECK(summary.ends_with('.'));
    CHECK(all_warnings(netlist).empty());
    CHECK(circuit::diagnose(netlist.circuit, {netlist.circuit, {}}).empty());
    CHECK(netlist.circuit.knobs.size() <= 4);
    for (const circuit::Knob& knob : netlist.circuit.knobs) CHECK(knob.position == 0.5);
    CHECK(circuit::library_netlist(netlist.circuit.title) == text);
  }
  CHECK(circuit::library_netlist("kazoo").empty());
}

TEST_CASE("each library pedal takes a big chord and noise at every extreme of its knobs, with no fault", "[long]") {
  const Audio loud = mixed(mixed(sine(110, 0.6, 0.05, rate), sine(1330, 0.3, 0.05, rate)), noise(0.1, 0.05, rate));
  for (const circuit::LibraryPedal& pedal : circuit::pedal_library()) {
    const circuit::Circuit wiring = library_pedal(pedal.name);
    circuit::Simulator simulator(wiring, {});
    for (int corner = 0; corner < 1 << wiring.knobs.size(); ++corner) {
      CAPTURE(pedal.name, corner);
      for (int knob = 0; knob < std::ssize(wiring.knobs); ++knob) {
        simulator.set_knob(knob, static_cast<float>(corner >> knob & 1));
      }
      CHECK(peak(play(simulator, loud)) < 20);  // As the knobs get there.
      simulator.reset();
      CHECK(db(peak(play(simulator, Audio(480)))) < -60);
      CHECK(peak(play(simulator, loud)) < 20);
      CHECK(simulator.faults() == 0);
    }
  }
}

// The order of elimination is chosen once, and so must suit every setting.
TEST_CASE("the library's larger pedals sound the same in both solvers as their knobs jump between corners", "[long]") {
  const double sample_rate = GENERATE(44100., 96000.);
  const Audio loud = mixed(sine(200, 1.2, 0.03, sample_rate), sine(1300, 0.4, 0.03, sample_rate));
  int compared = 0;
  for (const circuit::LibraryPedal& pedal : circuit::pedal_library()) {
    CAPTURE(pedal.name, sample_rate);
    const circuit::Circuit wiring = library_pedal(pedal.name);
    const auto tour_corners = [&](circuit::Simulator& simulator) {
      Audio whole;
      for (int corner = 0; corner < 1 << wiring.knobs.size(); ++corner) {
        Audio audio = loud;
        const long heap_calls = heap_calls_in([&] {
          for (int knob = 0; knob < std::ssize(wiring.knobs); ++knob) {
            simulator.set_knob(knob, static_cast<float>(corner >> knob & 1));
          }
          simulator.process(audio.data(), static_cast<int>(audio.size()));
        });
        CHECK(heap_calls == 0);
        whole.insert(whole.end(), audio.begin(), audio.end());
      }
      CHECK(simulator.faults() == 0);
      return whole;
    };
    circuit::Simulator usual(wiring, {.sample_rate = sample_rate});
    if (usual.solver() == circuit::Solver::dense) continue;
    circuit::Simulator dense(wiring, {.sample_rate = sample_rate, .solver = circuit::Solver::dense});
    // The two take slightly different paths between the ends of a glide.
    CHECK(difference_db(tour_corners(usual), tour_corners(dense)) < -55);
    ++compared;
  }
  CHECK(compared >= 6);
}

TEST_CASE("the library's pedals do what their names say") {
  for (const auto& [name, summary, text] : circuit::pedal_library()) {
    if (!name.ends_with("drive") && !name.ends_with("distortion") && !name.ends_with("-fuzz")) continue;
    INFO(name);
    const Audio out = played_through(name, sine(440, 0.4, 0.1, rate));
    const auto partial = [&](int n) { return db(amplitude_at(between(out, rate, 0.05), 440 * n, rate)); };
    CHECK((name == "octave-fuzz" ? partial(2) > partial(1) + 20 : partial(3) > partial(1) - 30));
  }
  for (const std::string_view name : {"chorus", "flanger", "vibe", "jfet-phaser", "tube-tremolo"}) {
    INFO(name);
    const Audio out = played_through(name, sine(1500, 0.05, 1.2, rate));
    std::vector<double> levels_db;
    for (int i = 10; i < 120; ++i) levels_db.push_back(db(rms(between(out, rate, 0.01 * i, 0.01 * (i + 1)))));
    CHECK(std::ranges::max(levels_db) > std::ranges::min(levels_db) + 10);
  }
  CHECK(settled_gain_db("ota-compressor", 440, 0.5) < settled_gain_db("ota-compressor", 440, 0.05) - 12);
  CHECK(settled_gain_db("envelope-filter", 1000, 0.2) > settled_gain_db("envelope-filter", 1000, 0.002) + 12);
  CHECK(gain_db(turned(library_pedal("treble-booster"), 0, 0), 3000) >
        gain_db(turned(library_pedal("treble-booster"), 0, 0), 100) + 6);
}
