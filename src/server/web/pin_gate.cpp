#include "server/web/pin_gate.hpp"

#include <algorithm>

namespace reedbar::server::web {
namespace {

using std::chrono::seconds;

constexpr std::size_t max_records = 256;

seconds wait_under(PinGate::Allowance allowance, Clock::time_point forgiven_at, Clock::time_point now) {
  const auto next_guess_at = forgiven_at - (allowance.burst - 1) * allowance.interval;
  return std::max(seconds(0), std::chrono::ceil<seconds>(next_guess_at - now));
}

void charge(PinGate::Allowance allowance, Clock::time_point& forgiven_at, Clock::time_point now) {
  forgiven_at = std::max(forgiven_at, now) + allowance.interval;
}

/// Takes as long wherever the first wrong digit is.
bool matches(std::string_view pin, std::string_view guess) {
  if (pin.empty() || pin.size() != guess.size()) return false;
  int difference = 0;
  for (std::size_t i = 0; i < pin.size(); ++i) difference |= pin[i] ^ guess[i];
  return difference == 0;
}

}  // namespace

bool PinGate::is_exempt(const IpAddress& host) {
  return host == IpAddress::parse("127.0.0.1") || host == IpAddress::parse("::1");
}

PinGate::Verdict PinGate::attempt(const IpAddress& host, std::string_view guess, Clock::time_point now) {
  Record& record = record_of(host, now);
  seconds wait = wait_under(for_each_host, record.forgiven_at, now);
  if (!record.known) wait = std::max(wait, wait_under(for_all_strangers, strangers_forgiven_at_, now));
  if (wait > seconds(0)) return {false, wait};
  if (matches(pin_, guess)) {
    record.known = true;
    return {true, seconds(0)};
  }
  charge(for_each_host, record.forgiven_at, now);
  if (!record.known) charge(for_all_strangers, strangers_forgiven_at_, now);
  return {false, seconds(0)};
}

PinGate::Record& PinGate::record_of(const IpAddress& host, Clock::time_point now) {
  std::erase_if(records_, [now](const Record& record) { return !record.known && record.forgiven_at <= now; });
  const auto found = std::find_if(records_.begin(), records_.end(), [&](const Record& r) { return r.host == host; });
  if (found != records_.end()) return *found;
  if (records_.size() == max_records) records_.erase(records_.begin());
  return records_.emplace_back(Record{host, now, false});
}

}  // namespace reedbar::server::web
