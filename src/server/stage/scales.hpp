#pragma once

#include <string>
#include <vector>

#include "server/audio/engine_handle.hpp"
#include "server/commands/dispatcher.hpp"
#include "server/state/user_folder.hpp"

namespace reedbar::server {

/// The Scala tuning. A file that fails throws text::InputError and leaves the tuning as it was. Control thread only.
class Scales {
 public:
  /// Adds /scale/….
  Scales(Dispatcher& dispatcher, EngineHandle& engine, const std::filesystem::path& state_folder);

  /// From the user's folder; an empty name is equal temperament.
  void load(const std::string& name);

  /// From anywhere, for this run only.
  void load_file(const std::filesystem::path& scale, const std::filesystem::path& mapping);

  const std::string& remembered() const { return remembered_; }
  void refresh() { folder_.refresh(); }
  void report(std::vector<Message>& topics) const;

 private:
  EngineHandle& engine_;
  UserFolder folder_;
  std::string current_;
  std::string remembered_;
};

}  // namespace reedbar::server
