#include "stage/patch_loader.hpp"

#include <algorithm>
#include <utility>

namespace reedbar::stage {
namespace {

constexpr std::size_t max_waiting_changes = 16;

/// The host's files, with word of each that a netlist includes before it is read.
class NotedIncludes final : public patch::Files {
 public:
  NotedIncludes(const Host& host, std::function<void(const std::string&)> note) : host_(host), note_(std::move(note)) {}

  std::string read(const std::string& path, std::size_t max_bytes) const override {
    return host_.read(path, max_bytes);
  }
  bool exists(const std::string& path) const override { return host_.exists(path); }
  std::optional<std::string> read_beside(const std::string& file, const std::string& relative_name,
                                         std::size_t max_bytes) const override {
    note_(file.substr(0, file.rfind('/') + 1) + relative_name);
    return host_.read_beside(file, relative_name, max_bytes);
  }

 private:
  const Host& host_;
  std::function<void(const std::string&)> note_;
};

}  // namespace

void PatchLoader::load(Asset asset, Source source, Refusal refuse) {
  if (changes_.size() >= max_waiting_changes) throw text::InputError("busy with other files; try again");
  Change change{.switches_on = true, .overload = patch::Overload::refuse, .refuse = std::move(refuse)};
  change.files[asset] = Watched{std::move(source)};
  ask(std::move(change));
}

void PatchLoader::load_now(Asset asset, Source source) {
  std::optional<text::InputError> failure;
  Change change{.switches_on = true, .refuse = [&](const text::InputError& error) { failure = error; }, .throws = true};
  change.files[asset] = Watched{std::move(source)};
  ask(std::move(change));
  finish();
  if (failure) throw text::InputError(*failure);
}

void PatchLoader::load_sound(const ParameterValues& sound, const PerAsset<std::string>& names,
                             const std::function<Source(Asset, const std::string&)>& find) {
  // The last of many quick changes wins, and a file that was asked for earlier must not switch its unit on afterwards.
  for (Change& earlier : changes_) {
    earlier.superseded = earlier.sound.has_value();
    earlier.switches_on = false;
  }
  if (!changes_.empty()) {
    changes_.erase(std::remove_if(changes_.begin() + 1, changes_.end(), std::mem_fn(&Change::superseded)),
                   changes_.end());
  }
  Change change{.sound = sound, .asked_at = engine_.moves()};
  for (const Asset asset : all_assets) {
    if (asset_info(asset).chooser) {
      failed_[asset].reset();
      status_[asset].problem.reset();
    }
    if (names[asset].empty()) continue;
    try {
      Source source = find(asset, names[asset]);
      const bool may_change =
          std::ranges::any_of(changes_, [&](const Change& each) { return each.files[asset].has_value(); });
      if (may_change || source.path != status_[asset].source.path) change.files[asset] = Watched{std::move(source)};
    } catch (const text::InputError& error) {
      record(asset, {{names[asset]}}, error);
      change.files[asset] = Watched{};
    }
  }
  if (std::ranges::any_of(change.files.items, [](const auto& file) { return file.has_value(); })) {
    return ask(std::move(change));
  }
  engine_.set(values_after(change, heard_));
}

void PatchLoader::ask(Change change) {
  change.asked_at = engine_.moves();
  changes_.push_back(std::move(change));
  advance();
}

bool PatchLoader::awaits_sound() const {
  return std::ranges::any_of(changes_, [](const Change& change) { return change.sound && !change.superseded; });
}

void PatchLoader::finish() {
  for (advance(); job_; advance()) working_.wait();
}

void PatchLoader::tick(Clock::time_point now) {
  advance();
  if (changes_.empty() && engine_.needs_parts()) ask({});
  if (changes_.empty() && watch_interval_.due(now)) watch_files();
}

void PatchLoader::work(Job& job, const Host& host) {
  patch::Patch patch{job.values, job.previous.patch.assets};
  const bool all_or_nothing = !job.change.sound && std::ranges::any_of(job.change.files.items, [](const auto& file) {
    return file.has_value();
  });
  for (const Asset asset : all_assets) {
    auto& file = job.change.files[asset];
    if (!file) continue;
    *file = {file->source};
    const auto watch = [&](const std::string& path) {
      if (std::ranges::count(file->paths, path) > 0) return;
      file->paths.push_back(path);
      file->stamps.push_back(host.stamp(path));
    };
    try {
      watch(file->source.path);
      patch::read_asset(patch.assets, asset, file->source.path, NotedIncludes(host, watch), file->source.mapping_path);
    } catch (const text::InputError& error) {
      job.errors[asset] = error;
      if (all_or_nothing) return;
      patch::copy_asset(patch.assets, asset, {});
    }
  }
  const patch::Target target{job.sample_rate, job.change.overload};
  try {
    job.prepared = all_or_nothing ? patch::prepare(patch, job.previous, target)
                                  : patch::prepare_the_rest(patch, job.previous, target, job.errors);
  } catch (const patch::AssetError& error) {
    job.errors[error.asset] = static_cast<const text::InputError&>(error);
  }
}

void PatchLoader::start_job() {
  const Change& change = changes_.front();
  const bool rebuilds = engine_.needs_parts();
  job_ =
      std::make_unique<Job>(Job{change, rebuilds ? patch::PreparedPatch{heard_.patch} : heard_,
                                change.sound.value_or(engine_.values()), engine_.parts_rate(), engine_.generation()});
  const auto is_read = [](const std::optional<Watched>& file) { return file && !file->source.path.empty(); };
  if (rebuilds || std::ranges::any_of(change.files.items, is_read)) {
    working_ = host_.run_in_background([job = job_.get(), &host = host_] { work(*job, host); });
  } else {
    work(*job_, host_);  // Taking an asset away is quick.
  }
}

void PatchLoader::advance() {
  while (!changes_.empty()) {
    if (!job_) start_job();
    if (working_.valid()) {
      if (!is_ready(working_)) return;
      working_.get();
    }
    const std::unique_ptr<Job> job = std::move(job_);
    if (job->generation != engine_.generation()) continue;  // It was made for an engine that has gone.
    const Change change = std::move(changes_.front());
    changes_.pop_front();
    if (!change.superseded) apply(*job, change);
  }
}

void PatchLoader::apply(Job& job, const Change& change) {
  for (const Asset asset : all_assets) {
    const auto& file = job.change.files[asset];
    const auto& error = job.errors[asset];
    if (error && change.refuse) change.refuse(*error);
    if (error) record(asset, file ? *file : Watched{status_[asset].source}, error, change.throws);
    if (!job.prepared || !(file || error)) continue;
    loaded_[asset].reset();
    status_[asset].source = {};
    if (error || !file || (file->source.path.empty() && change.sound)) continue;
    record(asset, *file, std::nullopt);
    for (const std::string& warning : job.prepared->warnings[asset]) host_.log_info(warning);
  }
  if (!job.prepared) return;
  if (!job.prepared->overload_warning.empty()) host_.log_info(job.prepared->overload_warning);
  heard_ = std::move(*job.prepared);
  engine_.load(values_after(change, heard_), heard_.parts);
}

ParameterValues PatchLoader::values_after(const Change& change, const patch::PreparedPatch& prepared) const {
  ParameterValues values = engine_.values();
  if (change.sound) values.take_sound(*change.sound);
  for (const Asset asset : all_assets) {
    if (!change.files[asset]) continue;
    if (!prepared.patch.assets[asset].bytes) {
      patch::switch_off(values, asset);
    } else if (change.switches_on) {
      patch::switch_on(values, asset, prepared.parts);
    }
  }
  // A knob that the player has turned in the meantime stays where it is.
  for (const Parameter& row : parameters()) {
    if (engine_.moved_since(change.asked_at, row.param)) values.set(row.param, engine_.values()[row.param]);
  }
  return values;
}

void PatchLoader::record(Asset asset, const Watched& file, const std::optional<text::InputError>& error, bool quietly) {
  Status& status = status_[asset];
  const bool is_netlist = slot_of(asset) != nullptr;
  const auto problem = error && is_netlist ? std::optional(patch::as_seen_from(file.source.path, *error)) : error;
  const bool known = problem && status.problem && std::string_view(problem->what()) == status.problem->what();
  status.last_tried = file.source.name;
  status.problem = problem;
  if (error) {
    if (!known && !quietly) host_.log_warning(error->what());
    auto& loaded = loaded_[asset];
    (loaded && loaded->source.path == file.source.path ? loaded : failed_[asset]) = file;
    return;
  }
  failed_[asset].reset();
  status.source = file.source;
  if (file.source.path.empty()) return;
  loaded_[asset] = file;
  ++status.loads;
  host_.log_info("loaded the " + std::string(asset_info(asset).noun) + ' ' + file.source.path);
}

// Some editors empty a file and then fill it, so a change must hold for two looks.
bool PatchLoader::was_saved(Watched& file) const {
  Stamps stamps{host_.stamp(file.source.path)};
  for (std::size_t i = 1; i < file.paths.size(); ++i) stamps.push_back(host_.stamp(file.paths[i]));
  return stamps[0] && stamps != file.stamps && std::exchange(file.settling, stamps) == stamps;
}

void PatchLoader::watch_files() {
  for (const Asset asset : all_assets) {
    auto &failed = failed_[asset], &loaded = loaded_[asset];
    const bool mended = failed && was_saved(*failed);
    if (!mended && !(loaded && was_saved(*loaded))) continue;
    Change change{.switches_on = mended, .overload = patch::Overload::refuse};
    change.files[asset] = mended ? failed : loaded;
    return ask(std::move(change));
  }
}

}  // namespace reedbar::stage
