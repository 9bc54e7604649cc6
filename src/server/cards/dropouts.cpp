#include "server/cards/dropouts.hpp"

#include <algorithm>

namespace reedbar::server {
namespace {

constexpr std::chrono::seconds quick_succession{10};
constexpr std::chrono::seconds stay_until_trusted{2};

std::string lead_name(const Card& card) { return card.model + '\t' + card.socket; }

}  // namespace

void Dropouts::note(const std::vector<Card>& present, Clock::time_point now) {
  for (auto& [name, lead] : leads_) {
    if (!lead.life || std::ranges::count(present, *lead.life, &Card::life) > 0) continue;
    lead = {.went = now, .went_twice = lead.went && now < *lead.went + quick_succession};
  }
  for (const Card& card : present) {
    Lead& lead = leads_[lead_name(card)];
    if (!lead.life) lead.came = now;
    lead.life = card.life;
  }
}

bool Dropouts::is_loose(const Card& card, Clock::time_point now) const {
  const auto found = leads_.find(lead_name(card));
  if (found == leads_.end()) return false;
  const Lead& lead = found->second;
  return lead.went_twice && (!lead.life || now < lead.came + stay_until_trusted);
}

}  // namespace reedbar::server
