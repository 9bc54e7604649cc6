#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <future>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "patch/patch.hpp"
#include "stage/audio/engine_handle.hpp"
#include "stage/host.hpp"

namespace reedbar::stage {

/// Where an asset's file is. The path is empty for no asset.
struct Source {
  std::string name;
  std::string path;
  bool in_folder = true;  // One of the user's, which can be found again by its name.
  std::string mapping_path = {};
};

/// Changes the sound, each change whole and in the order of asking. Files are read and prepared in the background while
/// the old sound plays on, and again when they are saved or a new engine comes. Control thread only.
class PatchLoader {
 public:
  struct Status {
    Source source;  // What is loaded.
    std::int32_t loads = 0;
    std::string last_tried;
    std::optional<text::InputError> problem;  // With the last that was tried.
  };
  using Refusal = std::function<void(const text::InputError&)>;

  PatchLoader(EngineHandle& engine, Host& host) : engine_(engine), host_(host) {}

  /// Loads one file and switches its unit to it. If it fails, nothing changes, and it is tried again when it is saved.
  void load(Asset asset, Source source, Refusal refuse);

  /// The same before returning, and whatever it costs. Throws text::InputError.
  void load_now(Asset asset, Source source);

  /// Changes to a preset or a saved state. `find` gives the source of each asset that is named, or throws
  /// text::InputError. The unit of an asset that fails is switched off; an asset that is not named stays loaded.
  void load_sound(const ParameterValues& sound, const PerAsset<std::string>& names,
                  const std::function<Source(Asset, const std::string&)>& find);

  /// Waits for every change.
  void finish();
  void tick(Clock::time_point now);

  /// Whether a preset's values are still waiting for its files.
  bool awaits_sound() const;
  const Status& status(Asset asset) const { return status_[asset]; }
  const patch::PreparedPatch& heard() const { return heard_; }

 private:
  using Stamps = std::vector<std::optional<FileStamp>>;

  /// One file and those that it includes, as they were last read.
  struct Watched {
    Source source;
    std::vector<std::string> paths{};
    Stamps stamps{}, settling{};
  };

  struct Change {
    PerAsset<std::optional<Watched>> files;
    std::optional<ParameterValues> sound;  // Only a preset or a saved state has one.
    bool switches_on = false;
    patch::Overload overload = patch::Overload::warn;
    Refusal refuse;
    bool throws = false;         // The caller reports a failure, so it is not logged here.
    std::uint64_t asked_at = 0;  // See EngineHandle::moved_since().
    bool superseded = false;     // By a later preset.
  };

  /// What the background works on, and leaves.
  struct Job {
    Change change;
    patch::PreparedPatch previous;
    ParameterValues values;
    double sample_rate;
    std::uint32_t generation;
    std::optional<patch::PreparedPatch> prepared{};
    patch::AssetErrors errors{};
  };

  static void work(Job& job, const Host& host);
  void ask(Change change);
  void start_job();
  void advance();
  void apply(Job& job, const Change& change);
  ParameterValues values_after(const Change& change, const patch::PreparedPatch& prepared) const;
  void record(Asset asset, const Watched& file, const std::optional<text::InputError>& error, bool quietly = false);
  bool was_saved(Watched& file) const;
  void watch_files();

  EngineHandle& engine_;
  Host& host_;
  patch::PreparedPatch heard_;
  PerAsset<Status> status_;
  PerAsset<std::optional<Watched>> loaded_, failed_;
  std::deque<Change> changes_;  // The first is under way while there is a job.
  std::unique_ptr<Job> job_;
  std::future<void> working_;  // After job_, so that it is waited for before that is destroyed.
  Interval watch_interval_{std::chrono::milliseconds(150)};
};

}  // namespace reedbar::stage
