#pragma once

#include <lv2/log/logger.h>
#include <lv2/worker/worker.h>

#include <mutex>
#include <optional>
#include <string>
#include <string_view>

#include "patch/patch.hpp"
#include "plugin/patch_link.hpp"
#include "plugin/state.hpp"

namespace reedbar::lv2 {

/// Reads the user's files, prepares the patch and sends it. Any thread but the audio thread may call it.
class PatchWorker {
 public:
  PatchWorker(const PluginInfo& plugin, PatchLink& link, const Protocol& protocol, const LV2_Log_Logger& log,
              double sample_rate);

  /// Takes a WorkRequest.
  void work(std::string_view request);

  /// Changes to those files: through the scheduler if there is one, else before returning.
  void restore(SavedFiles files, const LV2_Worker_Schedule* scheduler);

  /// Tells the user, and changes nothing.
  void refuse(const std::string& cause);

  /// Prepares the patch again, for a new processor.
  void rebuild(double sample_rate);

  /// What a saved project holds. After a restore it is what was restored, whether or not that could be played.
  SavedFiles files() const;

 private:
  // These need the mutex held.
  void load(Asset asset, const std::string& path);
  void prepare_saved_files();
  void announce(Asset asset, const std::optional<FileFault>& fault);

  const PluginInfo& plugin_;
  PatchLink& link_;
  const Protocol& protocol_;
  LV2_Log_Logger log_;

  mutable std::mutex mutex_;
  double sample_rate_;
  SavedFiles saved_;
  patch::PreparedPatch prepared_;
  PerAsset<std::int32_t> files_loaded_;
  Announcements announcements_;
};

}  // namespace reedbar::lv2
