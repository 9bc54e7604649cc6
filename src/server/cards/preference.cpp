#include "server/cards/preference.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "text/words.hpp"

namespace reedbar::server {
namespace {

constexpr std::size_t max_known_cards = 64;
constexpr std::string_view usual_label = "usual: ";

}  // namespace

CardPreference::CardPreference(std::string named_card, std::string_view remembered)
    : named_card_(std::move(named_card)) {
  for (const std::string_view line : text::split(remembered, '\n')) {
    if (line.starts_with(usual_label)) usual_model_ = text::trimmed(line.substr(usual_label.size()));
    const auto fields = text::split(line, '\t');
    if (fields.size() != 2 || known_.size() == max_known_cards) continue;
    known_.push_back({std::string(fields[0]), std::string(text::trimmed(fields[1]))});
  }
}

std::vector<Card> CardPreference::sorted(std::vector<Card> cards) const {
  std::ranges::stable_sort(cards, {}, [this](const Card& card) {
    const auto known = std::ranges::find(known_, card.model, &Known::model);
    const bool in_another_socket = known != known_.end() && known->socket != card.socket;
    return std::tuple(!text::equal_ignoring_case(card.id, named_card_), card.kind, known - known_.begin(),
                      in_another_socket, text::trimmed(card.model) != usual_model_, card.life);
  });
  return cards;
}

bool CardPreference::note_playing(const Card& card, const std::vector<Card>& present) {
  if (present.empty() || present.front().life != card.life) return false;  // It only stands in.
  bool changed = false;
  if (card.kind <= CardKind::usb && !std::exchange(usual_is_of_this_boot_, true)) {
    changed = std::exchange(usual_model_, text::trimmed(card.model)) != text::trimmed(card.model);
  }
  const bool has_rival = std::ranges::count(present, card.kind, &Card::kind) > 1;
  if (!has_rival || std::ranges::count(known_, card.model, &Known::model) > 0) return changed;
  if (known_.size() == max_known_cards) known_.pop_back();
  known_.push_back({card.model, card.socket});
  return true;
}

std::string CardPreference::text() const {
  std::string lines = "# Of two cards of one kind, the earlier here plays. Delete this file to start afresh.\n";
  for (const Known& known : known_) lines += known.model + '\t' + known.socket + '\n';
  return lines + std::string(usual_label) + usual_model_ + '\n';
}

}  // namespace reedbar::server
