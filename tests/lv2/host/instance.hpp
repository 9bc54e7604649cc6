#pragma once

#include <lv2/atom/atom.h>
#include <lv2/log/log.h>
#include <lv2/options/options.h>
#include <lv2/parameters/parameters.h>
#include <lv2/worker/worker.h>

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "host_extensions.hpp"
#include "lv2/host/world.hpp"
#include "support/signal.hpp"

namespace reedbar::test {

using Bytes = std::vector<std::uint8_t>;

struct Event {
  std::int64_t frame;
  Bytes atom;
};

Bytes atom(const std::string& type, const Bytes& body);
Event midi(std::int64_t frame, const Bytes& message);
Bytes set_circuit_file(const std::string& path);
inline const LV2_Atom& as_atom(const Bytes& bytes) { return *reinterpret_cast<const LV2_Atom*>(bytes.data()); }

/// A worker's queue, which like real ones holds 4096 bytes and never allocates.
class WorkQueue {
 public:
  WorkQueue() { bytes_.reserve(capacity); }
  WorkQueue(const WorkQueue&) = delete;
  WorkQueue& operator=(const WorkQueue&) = delete;

  const LV2_Feature* feature() const { return &feature_; }
  bool is_empty() const { return bytes_.empty(); }
  void work_for(LilvInstance* instance);

  bool full = false;

 private:
  static constexpr std::size_t capacity = 4096;
  static LV2_Worker_Status push(LV2_Worker_Schedule_Handle queue, std::uint32_t size, const void* request);

  Bytes bytes_;
  LV2_Worker_Schedule schedule_{this, push};
  LV2_Feature feature_{LV2_WORKER__schedule, &schedule_};
};

struct Setup {
  double sample_rate = 48000;
  bool with_worker = true;
  bool start = true;                  // Connects every port, and activates.
  bool grants_port_requests = false;  // As mod-host does: at once, within run().
};

/// A plugin of the built bundle in a host of our own. Any run() that uses the heap throws. Like Carla 2.5, it answers
/// a change of the `latency` port by sending All Notes Off and All Sound Off on every channel.
class Instance {
 public:
  static constexpr std::uint32_t max_frames = 8192;

  explicit Instance(const std::string& uri, const Setup& setup = {});
  ~Instance();
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;

  void connect_all();
  void connect(const std::string& symbol, void* buffer);
  void activate() { lilv_instance_activate(instance_); }
  void deactivate() { lilv_instance_deactivate(instance_); }

  /// A control port's value, or the first sample of an audio port.
  float& operator[](const std::string& symbol) { return buffers_.at(symbol)[0]; }

  std::string symbol_of(std::uint32_t port) const;

  /// One block, with the events as they are given, less `bytes_cut` from the end of their sequence.
  void run(std::uint32_t frames, const std::vector<Event>& events = {}, std::uint32_t bytes_cut = 0);
  void work() { worker.work_for(instance_); }

  /// Return the first audio output. Blocks take their sizes from `blocks` in turn, and the worker runs between them.
  Audio play(std::size_t frames, const std::vector<Event>& events = {},
             const std::vector<std::uint32_t>& blocks = {256});
  Audio process(AudioView input, const std::vector<std::uint32_t>& blocks = {256});

  /// Sends the message, and runs until any work is done and its crossfade is over.
  void send(const Bytes& message);

  /// `folder` is the session's, or empty for a state that stays in memory.
  State save(const std::string& folder = "");
  void restore(const State& state, const WorkQueue* scheduler = nullptr);

  template <class Interface>
  const Interface* extension(const char* uri) const {
    return static_cast<const Interface*>(lilv_instance_get_extension_data(instance_, uri));
  }

  /// Through the options interface, as Carla does.
  template <class Number>
  std::uint32_t set_sample_rate(const char* type, Number hz) {
    const LV2_Options_Option options[] = {
        {LV2_OPTIONS_INSTANCE, 0, urid(LV2_PARAMETERS__sampleRate), sizeof hz, urid(type), &hz}, {}};
    return extension<LV2_Options_Interface>(LV2_OPTIONS__interface)->set(lilv_instance_get_handle(instance_), options);
  }

  LilvInstance* lilv() const { return instance_; }

  WorkQueue worker;
  std::vector<Bytes> notifications;
  std::uint32_t notify_capacity = 16384;
  std::string log;
  int latency_changes = 0;

 private:
  Audio render(AudioView input, const std::vector<Event>& events, const std::vector<std::uint32_t>& blocks);

  std::vector<Event> answer_latency_change();

  const LilvPlugin* plugin_;
  LV2_Log_Log logger_{};
  lv2::PortRequestFeature port_requests_{};
  LilvInstance* instance_ = nullptr;
  std::map<std::string, std::uint32_t> indices_;
  std::map<std::string, Audio> buffers_;
  std::optional<float> latency_;
  bool latency_changed_ = false;
};

}  // namespace reedbar::test
