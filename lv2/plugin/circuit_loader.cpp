#include "plugin/circuit_loader.hpp"

#include <utility>

namespace reedbar::lv2 {

void CircuitLoader::work(std::string_view request) {
  if (request.size() < sizeof(WorkRequest)) return;
  const auto head = read_unaligned<WorkRequest>(request.data());
  const std::lock_guard lock(mutex_);
  tidy();
  if (head.task == WorkRequest::Task::load && head.restores == mailbox_.restores) load(request.substr(sizeof head));
}

void CircuitLoader::restore(CircuitSource source, const LV2_Worker_Schedule* scheduler) {
  {
    const std::lock_guard lock(mutex_);
    ++mailbox_.restores;
    source_ = std::move(source);
    source_is_built_ = false;
  }
  // Some schedulers call work() at once, so the mutex must be free here.
  const WorkRequest request;
  if (scheduler == nullptr ||
      scheduler->schedule_work(scheduler->handle, sizeof request, &request) != LV2_WORKER_SUCCESS) {
    const std::lock_guard lock(mutex_);
    tidy();
  }
}

void CircuitLoader::refuse(const std::string& cause) {
  const std::lock_guard lock(mutex_);
  tidy();
  post({}, CircuitFault{.cause = cause});
}

void CircuitLoader::rebuild(double sample_rate) {
  const std::lock_guard lock(mutex_);
  sample_rate_ = sample_rate;
  source_is_built_ = false;
  tidy();
}

CircuitSource CircuitLoader::source() const {
  const std::lock_guard lock(mutex_);
  return source_;
}

void CircuitLoader::tidy() {
  mailbox_.spent_deliveries.free_all();
  mailbox_.retired_circuits.free_all();
  if (!std::exchange(source_is_built_, true)) build_source();
}

void CircuitLoader::load(std::string_view path) {
  CircuitSource candidate{.path = std::string(path)};
  try {
    auto circuit = prepare(candidate);
    source_ = std::move(candidate);
    ++report_.files_loaded;
    post({.replaces_circuit = true, .changes_state = true, .circuit = std::move(circuit)}, std::nullopt);
  } catch (const std::exception& error) {
    post({}, CircuitFault{std::string(path), error.what()});
  }
}

void CircuitLoader::build_source() {
  try {
    post({.replaces_circuit = true, .circuit = prepare(source_)}, std::nullopt);
  } catch (const std::exception& error) {
    post({.replaces_circuit = true}, CircuitFault{source_.path, error.what()});
  }
}

// A saved netlist outranks its file: a session sounds as it did when it was saved.
std::unique_ptr<effects::PreparedCircuit> CircuitLoader::prepare(CircuitSource& source) const {
  if (source.netlist.empty()) {
    if (source.path.empty()) return nullptr;
    source.netlist = read_netlist_file(source);
  }
  return std::make_unique<effects::PreparedCircuit>(source.netlist, source.file_name(), sample_rate_);
}

void CircuitLoader::post(Delivery delivery, const std::optional<CircuitFault>& fault) {
  if (delivery.replaces_circuit) report_.info = delivery.circuit ? delivery.circuit->info() : effects::CircuitInfo{};
  delivery.announcement = {protocol_.set_path(source_.path), protocol_.report(report_)};
  if (fault) {
    delivery.announcement.push_back(protocol_.fault(*fault));
    lv2_log_error(&log_, "Reedbar: %s\n", fault->cause.c_str());
  }
  if (const auto unread = mailbox_.inbox.take(); unread && !delivery.replaces_circuit) {
    delivery.replaces_circuit = unread->replaces_circuit;
    delivery.changes_state = unread->changes_state;
    delivery.circuit = std::move(unread->circuit);
  }
  mailbox_.inbox.put(std::make_unique<Delivery>(std::move(delivery)));
}

}  // namespace reedbar::lv2
