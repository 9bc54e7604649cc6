// The simulator alone, as runtime.js calls it. That checks every handle, index and length first.

#include <array>
#include <cstddef>
#include <cstdlib>
#include <memory>
#include <new>
#include <nlohmann/json.hpp>
#include <span>
#include <string>

#include "circuit/netlist/netlist.hpp"
#include "circuit/nodes.hpp"
#include "circuit/simulator.hpp"
#include "engine/engine.hpp"
#include "text/input_error.hpp"

namespace reedbar::browser::module {
namespace {

using circuit::Simulator;
using nlohmann::json;

constexpr int block_frames = 512;
constexpr int max_traces = 16;

// One circuit runs at a time, so all share these. The audio is the first block, and the traces follow.
std::array<std::array<float, block_frames>, 1 + max_traces> blocks;
std::array<circuit::Trace, max_traces> traces;

json describe(const circuit::Netlist& netlist, const Simulator& simulator) {
  json knobs = json::array();
  for (const circuit::Knob& knob : netlist.circuit.knobs) {
    knobs.push_back({{"name", knob.name}, {"position", knob.position}, {"isSwitch", knob.is_switch}});
  }
  return {{"title", netlist.circuit.title},
          {"knobs", knobs},
          {"nodeNames", circuit::node_names(netlist.circuit)},
          {"output", netlist.circuit.nodes[netlist.circuit.output]},
          {"warnings", netlist.warnings},
          {"oversampling", simulator.oversampling()},
          {"latencyFrames", simulator.latency_frames()}};
}

json fault(const text::Place& place, const std::string& cause, const std::string& message) {
  return {{"fault", {{"line", place.line}, {"column", place.column}, {"cause", cause}, {"message", message}}}};
}

/// In ASCII, since a worklet has no TextDecoder. It is valid until the next call.
const char* as_text(const json& answer) {
  static std::string text;
  text = answer.dump(-1, ' ', true, json::error_handler_t::replace);
  return text.c_str();
}

}  // namespace

[[clang::export_name("allocate")]] void* allocate(std::size_t bytes) { return std::malloc(bytes); }
[[clang::export_name("release")]] void release(void* memory) { std::free(memory); }

[[clang::export_name("blockFrames")]] int frames_in_block() { return block_frames; }
[[clang::export_name("maxTraces")]] int most_traces() { return max_traces; }
[[clang::export_name("blocks")]] float* first_block() { return blocks[0].data(); }

/// Returns JSON: the circuit's description with its handle, or a fault.
[[clang::export_name("create")]] const char* create(const char* bytes, std::size_t size, const char* file,
                                                    const char* input, const char* output, double sample_rate,
                                                    int oversampling, bool watch) try {
  const circuit::Netlist netlist = circuit::read_netlist({bytes, size}, file, {input, output});
  auto simulator = std::make_unique<Simulator>(
      netlist.circuit,
      circuit::SimulatorOptions{
          .sample_rate = checked_sample_rate(sample_rate), .oversampling = oversampling, .watchable = watch});
  simulator->watch(watch);
  json answer = describe(netlist, *simulator);
  answer["handle"] = reinterpret_cast<std::size_t>(simulator.release());
  return as_text(answer);
} catch (const text::InputError& error) {
  return as_text(fault(error.place(), error.cause(), error.what()));
} catch (const std::bad_alloc&) {
  return as_text(fault({}, "out of memory", "out of memory"));
}

[[clang::export_name("destroy")]] void destroy(Simulator* simulator) { delete simulator; }

[[clang::export_name("setTrace")]] void set_trace(int index, circuit::Node node) {
  traces[index] = {node, blocks[1 + index].data()};
}

[[clang::export_name("process")]] void process(Simulator* simulator, int frames, std::size_t trace_count) {
  simulator->process(blocks[0].data(), frames, std::span(traces).first(trace_count));
}

[[clang::export_name("setKnob")]] void set_knob(Simulator* simulator, int knob, float position) {
  simulator->set_knob(knob, position);
}

[[clang::export_name("reset")]] void reset(Simulator* simulator) { simulator->reset(); }
[[clang::export_name("faults")]] unsigned faults(const Simulator* simulator) { return simulator->faults(); }

[[clang::export_name("volts")]] double volts(const Simulator* simulator, circuit::Node node) {
  return simulator->node_volts(node);
}

[[clang::export_name("restingVolts")]] double resting_volts(const Simulator* simulator, circuit::Node node) {
  return simulator->operating_point()[node];
}

}  // namespace reedbar::browser::module
