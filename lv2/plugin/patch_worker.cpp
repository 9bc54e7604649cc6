#include "plugin/patch_worker.hpp"

#include <filesystem>
#include <utility>

#include "files/disk.hpp"
#include "text/file_name.hpp"
#include "text/words.hpp"

namespace reedbar::lv2 {
namespace {

/// A pipe or a device could hold the host's worker for ever.
class RegularFiles final : public patch::Files {
 public:
  std::string read(const std::string& path, std::size_t max_bytes) const override {
    if (std::error_code error; !std::filesystem::is_regular_file(path, error)) {
      throw text::InputError({path}, "cannot read it: " + (error ? error.message() : "it is not a file"));
    }
    return files::read_bytes(path, max_bytes);
  }

  bool exists(const std::string& path) const override {
    std::error_code ignored;
    return std::filesystem::exists(path, ignored);
  }

  std::optional<std::string> read_beside(const std::string& file, const std::string& relative_name,
                                         std::size_t max_bytes) const override {
    return files::read_beside(file, relative_name, max_bytes);
  }
};

/// The window has room for a file's name, but not for its folder.
void read_for_state(patch::AssetFiles& assets, Asset asset, const std::string& path) try {
  patch::read_asset(assets, asset, path, RegularFiles());
  for (patch::AssetFile& file : assets.items) file.name = text::file_name(file.name);
} catch (const text::InputError& error) {
  throw text::InputError({text::file_name(error.place().file), error.place().line, error.place().column},
                         error.cause());
}

/// The ports may set any slot to its file at any time, so all netlists count towards the cost.
patch::Patch patch_of(patch::AssetFiles assets) {
  patch::Patch patch{{}, std::move(assets)};
  for (const SlotParams& slot : slots) patch.values.set(slot.circuit, file_choice);
  return patch;
}

}  // namespace

PatchWorker::PatchWorker(const PluginInfo& plugin, PatchLink& link, const Protocol& protocol, const LV2_Log_Logger& log,
                         double sample_rate)
    : plugin_(plugin), link_(link), protocol_(protocol), log_(log), sample_rate_(sample_rate) {
  for (const FileParameter& file : file_parameters) {
    if (!plugin.has(file.asset)) continue;
    announce(file.asset, std::nullopt);
    announcements_.assets[file.asset].revision = 0;  // It is no news until someone asks.
  }
  link_.announcements.write(announcements_);
}

void PatchWorker::work(std::string_view request) {
  if (request.size() < sizeof(WorkRequest)) return;
  const auto head = read_unaligned<WorkRequest>(request.data());
  const std::lock_guard lock(mutex_);
  if (link_.restoring) prepare_saved_files();
  if (head.task == WorkRequest::Task::load && head.restores == link_.restores) {
    load(head.asset, std::string(request.substr(sizeof head)));
  }
}

void PatchWorker::restore(SavedFiles files, const LV2_Worker_Schedule* scheduler) {
  {
    const std::lock_guard lock(mutex_);
    ++link_.restores;
    link_.restoring = true;
    saved_ = std::move(files);
  }
  // Some schedulers call work() at once, so the mutex must be free here.
  const WorkRequest request;
  if (scheduler == nullptr ||
      scheduler->schedule_work(scheduler->handle, sizeof request, &request) != LV2_WORKER_SUCCESS) {
    const std::lock_guard lock(mutex_);
    prepare_saved_files();
  }
}

void PatchWorker::refuse(const std::string& cause) {
  const std::lock_guard lock(mutex_);
  const Asset first = plugin_.has(Asset::circuit) ? Asset::circuit : Asset::cabinet;
  announce(first, FileFault{.cause = cause, .asset = first});
  link_.announcements.write(announcements_);
}

void PatchWorker::rebuild(double sample_rate) {
  const std::lock_guard lock(mutex_);
  sample_rate_ = sample_rate;
  prepare_saved_files();
}

SavedFiles PatchWorker::files() const {
  const std::lock_guard lock(mutex_);
  return saved_;
}

void PatchWorker::load(Asset asset, const std::string& path) {
  try {
    patch::AssetFiles assets = prepared_.patch.assets;
    const bool remaps = asset == Asset::scale && text::lower_case(path).ends_with(asset_info(Asset::mapping).extension);
    if (remaps && !assets[Asset::scale].bytes) {
      throw text::InputError({text::file_name(path)}, "a keyboard mapping needs a scale: load the .scl file first");
    }
    read_for_state(assets, remaps ? Asset::mapping : asset, path);
    prepared_ = patch::prepare(patch_of(assets), prepared_, {sample_rate_, patch::Overload::refuse});
    link_.exchange.send({{}, prepared_.parts});
    patch::copy_asset(saved_.assets, asset, assets);
    if (!remaps) saved_.paths[asset] = path;
    ++files_loaded_[asset];
    ++announcements_.state_revision;
    announce(asset, std::nullopt);
  } catch (const std::exception& error) {
    announce(asset, FileFault{path, error.what(), asset});
  }
  link_.announcements.write(announcements_);
}

// Saved bytes outrank their file: a project sounds as it did when it was saved.
void PatchWorker::prepare_saved_files() {
  patch::AssetErrors errors;
  patch::AssetFiles assets;
  for (const FileParameter& file : file_parameters) {
    if (!plugin_.has(file.asset)) continue;
    try {
      const std::string& path = saved_.paths[file.asset];
      if (!saved_.assets[file.asset].bytes) read_for_state(saved_.assets, file.asset, path);
      patch::copy_asset(assets, file.asset, saved_.assets);
    } catch (const text::InputError& error) {
      errors[file.asset] = error;
    }
  }
  prepared_ = patch::prepare_the_rest(patch_of(assets), prepared_, {sample_rate_, patch::Overload::warn}, errors);
  link_.exchange.send({{}, prepared_.parts});
  link_.restoring = false;
  if (!prepared_.overload_warning.empty()) lv2_log_warning(&log_, "Reedbar: %s\n", prepared_.overload_warning.c_str());
  for (const FileParameter& file : file_parameters) {
    if (!plugin_.has(file.asset)) continue;
    const auto& error = errors[file.asset];
    announce(file.asset,
             error ? std::optional(FileFault{saved_.paths[file.asset], error->what(), file.asset}) : std::nullopt);
  }
  link_.announcements.write(announcements_);
}

void PatchWorker::announce(Asset asset, const std::optional<FileFault>& fault) {
  FileReport report{{}, files_loaded_[asset], asset};
  const auto* pedal = slot_of(asset) != nullptr ? prepared_.parts.pedals[static_cast<int>(asset)].get() : nullptr;
  if (pedal != nullptr) report.info = pedal->info();
  if (const patch::AssetFile& mapping = prepared_.patch.assets[Asset::mapping];
      asset == Asset::scale && mapping.bytes) {
    report.info.title = mapping.name.empty() ? "a keyboard mapping" : mapping.name;
  }
  auto& warnings = report.info.warnings = prepared_.warnings[asset];
  if (pedal != nullptr && !prepared_.overload_warning.empty()) {
    warnings.insert(warnings.begin(), prepared_.overload_warning);
  }

  Announcements::Entry& entry = announcements_.assets[asset];
  ++entry.revision;
  entry.messages = {protocol_.set_path(saved_.paths[asset], asset), protocol_.report(report)};
  if (!fault) return;
  entry.messages.push_back(protocol_.fault(*fault));
  lv2_log_error(&log_, "Reedbar: %s\n", fault->cause.c_str());
}

}  // namespace reedbar::lv2
