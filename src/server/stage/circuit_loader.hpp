#pragma once

#include <future>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "server/audio/engine_handle.hpp"
#include "server/commands/dispatcher.hpp"
#include "server/state/user_folder.hpp"
#include "text/input_error.hpp"

namespace reedbar::server {

/// Rate for checking a circuit while there is no engine to say.
inline constexpr double usual_sample_rate = 48000;

/// A netlist's name, line, column and cause, as /circuit/problem and /circuit/checked give them.
Message verdict_at(std::string_view leaf, const std::string& name, const std::optional<text::InputError>& error);

/// Keeps the user's netlist in the slot: compiles it on another thread, again when its file is saved, and again for
/// each new engine. Until one has compiled, the one before plays on. Control thread only.
class CircuitLoader {
 public:
  /// Adds /circuit/load.
  CircuitLoader(Dispatcher& dispatcher, EngineHandle& engine, UserFolder& folder);

  /// For a preset or the saved state, which have set `circuit` themselves. An empty name keeps the present netlist.
  void follow(const std::string& name);

  /// From anywhere, for this run only, and switches the slot to it. Throws text::InputError if it is wrong.
  void load_file(const std::filesystem::path& file);

  void engine_changed() { in_engine_ = false; }
  void tick(Clock::time_point now);

  /// The name in the user's folder that the next start should load.
  const std::string& remembered() const { return remembered_; }

  /// The same for a preset to hold; empty while a file from elsewhere plays.
  std::string name_for_preset() const { return playing_ && !playing_->in_folder ? "" : remembered_; }

  /// The text of what the slot plays, the user's or built in; empty if nothing.
  std::string_view slot_netlist() const;

  void report(std::vector<Message>& topics) const;

 private:
  struct Source {
    std::string name;
    std::filesystem::path file;
    bool in_folder = true;
    std::optional<FileStamp> stamp{};
    std::optional<std::string> netlist{};  // Read from the file if absent.
    std::optional<FileStamp> settling{};
  };
  struct Job {
    Source source;
    bool switch_on = false;
    std::shared_ptr<Peer> asker{};
    ParameterValues values_when_asked{};
    double sample_rate = usual_sample_rate;
    std::unique_ptr<effects::PreparedCircuit> circuit{};
    std::optional<text::InputError> error{};
  };

  static Job compile(Job job);
  void want(Source source, bool switch_on, std::shared_ptr<Peer> asker);
  void finish(Job job);
  void switch_on(const effects::CircuitInfo& info, const ParameterValues& values_when_asked);
  void complain(const std::string& name, const text::InputError& error);
  static bool was_saved(Source& source);
  void watch_files();

  EngineHandle& engine_;
  UserFolder& folder_;
  std::optional<Job> waiting_;  // The last of many quick changes wins.
  std::future<Job> compiling_;
  bool compiling_is_stale_ = false;
  bool may_switch_on_ = false;
  std::optional<Source> playing_;
  std::optional<Job> failed_;  // Another file, which is tried again when it is saved.
  std::vector<std::string> knob_names_;
  std::int32_t load_count_ = 0;
  bool in_engine_ = false;
  std::string remembered_;
  Message problem_;
  Interval watch_interval_{std::chrono::milliseconds(150)};
};

}  // namespace reedbar::server
