#include "server/stage/circuit_loader.hpp"

#include <map>
#include <utility>

#include "circuit/netlist/netlist.hpp"
#include "files/disk.hpp"
#include "server/log.hpp"

namespace reedbar::server {
namespace {

std::vector<std::string> names_of_knobs(const effects::CircuitInfo& info) {
  std::vector<std::string> names;
  names.reserve(info.knobs.size());
  for (const circuit::Knob& knob : info.knobs) names.push_back(knob.name);
  return names;
}

std::vector<std::string> built_in_knob_names(int circuit) {
  static const auto names = [] {
    std::map<int, std::vector<std::string>> by_circuit{{effects::no_circuit, {}}};
    for (int each = effects::user_circuit + 1; !effects::built_in_netlist(each).empty(); ++each) {
      by_circuit[each] = names_of_knobs(effects::describe_circuit(effects::built_in_netlist(each), ""));
    }
    return by_circuit;
  }();
  const auto found = names.find(circuit);
  return found != names.end() ? found->second : std::vector<std::string>{};
}

int chosen_circuit(const EngineHandle& engine) { return static_cast<int>(engine.values()[Param::circuit]); }

}  // namespace

Message verdict_at(std::string_view leaf, const std::string& name, const std::optional<text::InputError>& error) {
  if (!error) return message_at(leaf, {name, 0, 0, std::string()});
  return message_at(leaf, {name, error->place().line, error->place().column, error->cause()});
}

CircuitLoader::CircuitLoader(Dispatcher& dispatcher, EngineHandle& engine, UserFolder& folder)
    : engine_(engine), folder_(folder), problem_(verdict_at("/circuit/problem", "", std::nullopt)) {
  dispatcher.add("/circuit/load", {1, 1}, [this](const Request& request) {
    const UserFolder::Entry entry = folder_.require(request.text(0));
    want({entry.name, entry.file}, true, request.peer());
    may_switch_on_ = true;
  });
}

void CircuitLoader::follow(const std::string& name) {
  // A load that was asked for earlier must not switch the slot after this preset has set it.
  may_switch_on_ = false;
  if (name.empty()) return;
  waiting_.reset();
  failed_.reset();
  compiling_is_stale_ = true;
  remembered_ = name;
  try {
    const UserFolder::Entry entry = folder_.require(name);
    if (!playing_ || playing_->file != entry.file) want({entry.name, entry.file}, false, nullptr);
  } catch (const text::InputError& error) {
    complain(name, error);
  }
}

void CircuitLoader::load_file(const std::filesystem::path& file) {
  Source source{file.stem(), file, false, stamp_of(file), files::read_bytes(file, circuit::max_netlist_bytes)};
  switch_on(effects::describe_circuit(*source.netlist, file.string()), engine_.values());
  want(std::move(source), false, nullptr);
}

void CircuitLoader::tick(Clock::time_point now) {
  if (compiling_.valid()) {
    if (compiling_.wait_for(Clock::duration::zero()) != std::future_status::ready) return;
    if (Job job = compiling_.get(); !compiling_is_stale_) finish(std::move(job));
  }
  if (!waiting_ && watch_interval_.due(now)) watch_files();
  if (!waiting_ && playing_ && !in_engine_ && engine_.sample_rate()) want(*playing_, false, nullptr);
  if (!waiting_) return;
  waiting_->sample_rate = engine_.sample_rate().value_or(usual_sample_rate);
  compiling_is_stale_ = false;
  compiling_ = std::async(std::launch::async, compile, *std::exchange(waiting_, std::nullopt));
}

std::string_view CircuitLoader::slot_netlist() const {
  if (chosen_circuit(engine_) != effects::user_circuit) return effects::built_in_netlist(chosen_circuit(engine_));
  return playing_ ? std::string_view(*playing_->netlist) : std::string_view();
}

void CircuitLoader::report(std::vector<Message>& topics) const {
  const int circuit = chosen_circuit(engine_);
  topics.push_back(list_at("/circuit/list", folder_.names()));
  topics.push_back(message_at("/circuit/current", {playing_ ? playing_->name : "", load_count_}));
  topics.push_back(
      list_at("/circuit/knobs", circuit == effects::user_circuit ? knob_names_ : built_in_knob_names(circuit)));
  topics.push_back(problem_);
}

CircuitLoader::Job CircuitLoader::compile(Job job) {
  Source& source = job.source;
  try {
    if (!source.netlist) {
      source.stamp = stamp_of(source.file);
      source.netlist = files::read_bytes(source.file, circuit::max_netlist_bytes);
    }
    job.circuit = std::make_unique<effects::PreparedCircuit>(*source.netlist, source.file.string(), job.sample_rate);
  } catch (const text::InputError& error) {
    job.error = error;
  }
  return job;
}

void CircuitLoader::want(Source source, bool switch_on, std::shared_ptr<Peer> asker) {
  waiting_ = Job{std::move(source), switch_on, std::move(asker), engine_.values()};
}

void CircuitLoader::finish(Job job) {
  const bool same_file = playing_ && playing_->file == job.source.file;
  const bool only_recompiled = same_file && playing_->stamp == job.source.stamp && !job.asker;
  if (job.error) {
    if (job.asker) job.asker->reply(refusal("/reedbar/circuit/load", job.error->what()));
    complain(job.source.name, *job.error);
    if (only_recompiled) in_engine_ = true;  // It is too heavy at this engine's rate, and would fail again.
    if (same_file) playing_->stamp = job.source.stamp;
    if (!same_file) failed_ = std::move(job);
    return;
  }
  if (!only_recompiled) {
    log_info("loaded the circuit " + job.source.file.string());
    for (const std::string& warning : job.circuit->info().warnings) log_info(warning);
    problem_ = verdict_at("/circuit/problem", job.source.name, std::nullopt);
    if (job.source.in_folder) remembered_ = job.source.name;
    failed_.reset();
    ++load_count_;
  }
  knob_names_ = names_of_knobs(job.circuit->info());
  playing_ = std::move(job.source);
  in_engine_ = engine_.sample_rate() == job.sample_rate;
  if (job.switch_on && may_switch_on_) switch_on(job.circuit->info(), job.values_when_asked);
  if (in_engine_) engine_.offer(std::move(job.circuit));
}

// The netlist brings its own knob positions, but a knob that was turned while it compiled stays where it is.
void CircuitLoader::switch_on(const effects::CircuitInfo& info, const ParameterValues& values_when_asked) {
  ParameterValues values = engine_.values();
  values.set(Param::circuit, effects::user_circuit);
  for (std::size_t i = 0; i < info.knobs.size(); ++i) {
    const Param knob = slot_knobs.at(i);
    if (values[knob] == values_when_asked[knob]) values.set(knob, static_cast<float>(info.knobs[i].position));
  }
  engine_.set(values);
}

void CircuitLoader::complain(const std::string& name, const text::InputError& error) {
  Message problem = verdict_at("/circuit/problem", name, error);
  if (problem != problem_) log_warning(error.what());
  problem_ = std::move(problem);
}

// Some editors empty a file and then fill it, so a change must hold for two looks.
bool CircuitLoader::was_saved(Source& source) {
  const auto stamp = stamp_of(source.file);
  return stamp && stamp != source.stamp && std::exchange(source.settling, stamp) == stamp;
}

void CircuitLoader::watch_files() {
  const auto afresh = [](const Source& source) { return Source{source.name, source.file, source.in_folder}; };
  if (failed_ && was_saved(failed_->source)) {
    want(afresh(failed_->source), failed_->switch_on, nullptr);
  } else if (playing_ && was_saved(*playing_)) {
    want(afresh(*playing_), false, nullptr);
  }
}

}  // namespace reedbar::server
