#include "lv2/host/instance.hpp"

#include <lv2/atom/forge.h>
#include <lv2/atom/util.h>
#include <lv2/midi/midi.h>
#include <lv2/patch/patch.h>
#include <lv2/state/state.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <stdexcept>
#include <utility>

#include "support/heap.hpp"

namespace reedbar::test {
namespace {

constexpr std::size_t buffer_floats = 1 << 16;

template <class Value>
void append(Bytes& bytes, const Value& value) {
  bytes.resize(bytes.size() + sizeof value);
  std::memcpy(&bytes[bytes.size() - sizeof value], &value, sizeof value);
}

int keep_log(LV2_Log_Handle log, LV2_URID, const char* format, va_list arguments) {
  std::array<char, 8192> line{};
  const int length = std::vsnprintf(line.data(), line.size(), format, arguments);
  *static_cast<std::string*>(log) += line.data();
  return length;
}

Bytes sequence_of(const std::vector<Event>& events, std::uint32_t bytes_cut) {
  Bytes body(sizeof(LV2_Atom_Sequence_Body));
  for (const Event& event : events) {
    append(body, event.frame);
    body.insert(body.end(), event.atom.begin(), event.atom.end());
    body.resize(lv2_atom_pad_size(body.size()));
  }
  body.resize(body.size() - bytes_cut);
  return atom(LV2_ATOM__Sequence, body);
}

}  // namespace

Bytes atom(const std::string& type, const Bytes& body) {
  Bytes bytes;
  append(bytes, LV2_Atom{static_cast<std::uint32_t>(body.size()), urid(type)});
  bytes.insert(bytes.end(), body.begin(), body.end());
  return bytes;
}

Event midi(std::int64_t frame, const Bytes& message) { return {frame, atom(LV2_MIDI__MidiEvent, message)}; }

Bytes set_circuit_file(const std::string& path) {
  Bytes bytes(path.size() + 128);
  LV2_Atom_Forge forge;
  LV2_Atom_Forge_Frame frame;
  lv2_atom_forge_init(&forge, &urid_map());
  lv2_atom_forge_set_buffer(&forge, bytes.data(), bytes.size());
  lv2_atom_forge_object(&forge, &frame, 0, urid(LV2_PATCH__Set));
  lv2_atom_forge_key(&forge, urid(LV2_PATCH__property));
  lv2_atom_forge_urid(&forge, urid(circuit_file_uri));
  lv2_atom_forge_key(&forge, urid(LV2_PATCH__value));
  lv2_atom_forge_path(&forge, path.c_str(), path.size());
  bytes.resize(forge.offset);
  return bytes;
}

LV2_Worker_Status WorkQueue::push(LV2_Worker_Schedule_Handle queue, std::uint32_t size, const void* request) {
  auto& self = *static_cast<WorkQueue*>(queue);
  if (self.full || self.bytes_.size() + sizeof size + size > capacity) return LV2_WORKER_ERR_NO_SPACE;
  append(self.bytes_, size);
  const auto* bytes = static_cast<const std::uint8_t*>(request);
  self.bytes_.insert(self.bytes_.end(), bytes, bytes + size);
  return LV2_WORKER_SUCCESS;
}

void WorkQueue::work_for(LilvInstance* instance) {
  const auto* worker =
      static_cast<const LV2_Worker_Interface*>(lilv_instance_get_extension_data(instance, LV2_WORKER__interface));
  const auto respond = [](LV2_Worker_Respond_Handle, std::uint32_t, const void*) { return LV2_WORKER_ERR_NO_SPACE; };
  for (std::uint32_t at = 0, size = 0; at < bytes_.size(); at += sizeof size + size) {
    std::memcpy(&size, &bytes_[at], sizeof size);
    worker->work(lilv_instance_get_handle(instance), respond, nullptr, size, &bytes_[at + sizeof size]);
  }
  bytes_.clear();
}

Instance::Instance(const std::string& uri, const Setup& setup) : plugin_(find_plugin(uri)) {
  logger_ = {.handle = &log, .vprintf = keep_log};
  const LV2_Feature map{LV2_URID__map, &urid_map()}, logging{LV2_LOG__log, &logger_};
  port_requests_ = {this, [](void* host, std::uint32_t port, float value) {
                      auto& self = *static_cast<Instance*>(host);
                      for (const auto& [symbol, index] : self.indices_) {
                        if (index == port) self[symbol] = value;
                      }
                      return 0;
                    }};
  const LV2_Feature requests{"http://kx.studio/ns/lv2ext/control-input-port-change-request", &port_requests_};
  std::vector features{&map, &logging};
  if (setup.with_worker) features.push_back(worker.feature());
  if (setup.grants_port_requests) features.push_back(&requests);
  features.push_back(nullptr);
  instance_ = lilv_plugin_instantiate(plugin_, setup.sample_rate, features.data());
  if (instance_ == nullptr) throw std::runtime_error("cannot instantiate " + uri + ": " + log);
  std::vector<float> defaults(lilv_plugin_get_num_ports(plugin_));
  lilv_plugin_get_port_ranges_float(plugin_, nullptr, nullptr, defaults.data());
  for (std::uint32_t i = 0; i < defaults.size(); ++i) {
    const LilvPort* port = lilv_plugin_get_port_by_index(plugin_, i);
    const std::string symbol = lilv_node_as_string(lilv_port_get_symbol(plugin_, port));
    indices_[symbol] = i;
    buffers_[symbol] =
        lilv_port_is_a(plugin_, port, node(LV2_CORE__ControlPort)) ? Audio{defaults[i]} : Audio(buffer_floats);
  }
  if (!setup.start) return;
  connect_all();
  activate();
}

Instance::~Instance() { lilv_instance_free(instance_); }

std::string Instance::symbol_of(std::uint32_t port) const {
  return lilv_node_as_string(lilv_port_get_symbol(plugin_, lilv_plugin_get_port_by_index(plugin_, port)));
}

void Instance::connect_all() {
  for (auto& [symbol, buffer] : buffers_) connect(symbol, buffer.data());
}

void Instance::connect(const std::string& symbol, void* buffer) {
  lilv_instance_connect_port(instance_, indices_.at(symbol), buffer);
}

std::vector<Event> Instance::answer_latency_change() {
  std::vector<Event> events;
  if (!std::exchange(latency_changed_, false)) return events;
  ++latency_changes;
  for (std::uint8_t status = 0xB0; status <= 0xBF; ++status) {
    events.push_back(midi(0, {status, 123, 0}));
    events.push_back(midi(0, {status, 120, 0}));
  }
  return events;
}

void Instance::run(std::uint32_t frames, const std::vector<Event>& events, std::uint32_t bytes_cut) {
  std::vector<Event> all_events = answer_latency_change();
  all_events.insert(all_events.end(), events.begin(), events.end());
  // A buffer of the exact size lets AddressSanitizer see a read past the sequence.
  Bytes input = sequence_of(all_events, bytes_cut);
  LV2_Atom_Sequence* output = nullptr;
  if (buffers_.contains("control")) {
    connect("control", input.data());
    output = reinterpret_cast<LV2_Atom_Sequence*>(buffers_.at("notify").data());
    output->atom = {notify_capacity, urid(LV2_ATOM__Chunk)};
  }
  if (heap_calls_in([&] { lilv_instance_run(instance_, frames); }) != 0) {
    throw std::runtime_error("run() used the heap");
  }
  const float latency = (*this)["latency"];
  // It stays NaN while the port is left unconnected.
  latency_changed_ = !std::isnan(latency) && std::exchange(latency_, latency).value_or(latency) != latency;
  if (output == nullptr || output->atom.type != urid(LV2_ATOM__Sequence)) return;
  if (output->atom.size > notify_capacity) throw std::runtime_error("run() overran the notify port");
  LV2_ATOM_SEQUENCE_FOREACH(output, event) {
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(&event->body);
    notifications.emplace_back(bytes, bytes + lv2_atom_total_size(&event->body));
  }
}

Audio Instance::render(AudioView input, const std::vector<Event>& events, const std::vector<std::uint32_t>& blocks) {
  const bool is_effect = buffers_.contains("in");
  const Audio& out = buffers_.at(is_effect ? "out" : "out_l");
  Audio heard;
  auto next = events.begin();
  for (std::size_t block = 0; heard.size() < input.size(); ++block) {
    const auto start = std::ssize(heard);
    const auto frames = std::min<std::int64_t>(blocks[block % blocks.size()], std::ssize(input) - start);
    std::vector<Event> due;
    for (; next != events.end() && next->frame < start + frames; ++next) {
      due.push_back({next->frame - start, next->atom});
    }
    if (is_effect) std::copy_n(input.begin() + start, frames, buffers_.at("in").begin());
    run(frames, due);
    work();
    heard.insert(heard.end(), out.begin(), out.begin() + frames);
  }
  return heard;
}

Audio Instance::play(std::size_t frames, const std::vector<Event>& events, const std::vector<std::uint32_t>& blocks) {
  return render(Audio(frames), events, blocks);
}

Audio Instance::process(AudioView input, const std::vector<std::uint32_t>& blocks) { return render(input, {}, blocks); }

void Instance::send(const Bytes& message) { play(max_frames, {{0, message}}); }

State Instance::save(const std::string& folder) {
  const auto port_value = [](const char* symbol, void* self, std::uint32_t* size, std::uint32_t* type) -> const void* {
    *size = sizeof(float);
    *type = urid(LV2_ATOM__Float);
    return &(*static_cast<Instance*>(self))[symbol];
  };
  const char* place = folder.empty() ? nullptr : folder.c_str();
  return State(lilv_state_new_from_instance(plugin_, instance_, &urid_map(), nullptr, place, place, place, port_value,
                                            this, LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE, nullptr));
}

void Instance::restore(const State& state, const WorkQueue* scheduler) {
  const auto set_port = [](const char* symbol, void* self, const void* value, std::uint32_t, std::uint32_t type) {
    if (type == urid(LV2_ATOM__Float)) std::memcpy(&(*static_cast<Instance*>(self))[symbol], value, sizeof(float));
  };
  const LV2_Feature* features[] = {scheduler != nullptr ? scheduler->feature() : nullptr, nullptr};
  lilv_state_restore(state.get(), instance_, set_port, this, 0, features);
}

}  // namespace reedbar::test
