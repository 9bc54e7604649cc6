#pragma once

#include <lv2/log/logger.h>
#include <lv2/worker/worker.h>

#include <mutex>
#include <optional>
#include <string_view>

#include "messages.hpp"
#include "plugin/circuit_source.hpp"
#include "plugin/mailbox.hpp"

namespace reedbar::lv2 {

/// Reads and compiles the user's circuit, and posts the outcome. Any thread but the audio thread may call it.
class CircuitLoader {
 public:
  CircuitLoader(Mailbox& mailbox, const Protocol& protocol, const LV2_Log_Logger& log, double sample_rate)
      : mailbox_(mailbox), protocol_(protocol), log_(log), sample_rate_(sample_rate) {}

  /// Takes a WorkRequest.
  void work(std::string_view request);

  /// Makes `source` the circuit: through the scheduler if there is one, else before returning.
  void restore(CircuitSource source, const LV2_Worker_Schedule* scheduler);

  /// Tells the user, and changes nothing.
  void refuse(const std::string& cause);

  /// Posts the circuit again, for a new processor.
  void rebuild(double sample_rate);

  /// What a saved session holds. After a restore it is what was restored, whether or not that could be played.
  CircuitSource source() const;

 private:
  // These need the mutex held.
  void tidy();
  void load(std::string_view path);
  void build_source();
  std::unique_ptr<effects::PreparedCircuit> prepare(CircuitSource& source) const;
  void post(Delivery delivery, const std::optional<CircuitFault>& fault);

  Mailbox& mailbox_;
  const Protocol& protocol_;
  LV2_Log_Logger log_;

  mutable std::mutex mutex_;
  double sample_rate_;
  CircuitSource source_;
  bool source_is_built_ = true;
  CircuitReport report_;
};

}  // namespace reedbar::lv2
