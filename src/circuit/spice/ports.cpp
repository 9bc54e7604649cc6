#include <algorithm>
#include <set>
#include <string>
#include <vector>

#include "circuit/netlist/checks.hpp"
#include "circuit/netlist/wiring.hpp"
#include "circuit/spice/deck.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using text::in_quotes;

/// `usual` are whole names, and `telling` those that count as one word of a longer name too.
int suits(std::string_view name, std::string_view usual, std::string_view telling) {
  std::string key = text::lower_case(name.substr(name.rfind('/') + 1));  // KiCad puts the sheet in front.
  if (key.starts_with("net-")) return 0;
  key.erase(key.find_last_not_of("0123456789_") + 1);
  std::ranges::replace(key, '-', '_');
  const std::string_view bare = std::string_view(key).substr(key.starts_with("v_") ? 2 : key.starts_with('v') ? 1 : 0);
  if (std::ranges::count(text::split(usual, ' '), bare) > 0) {
    // A lone letter or a number more often marks a stage within the circuit.
    return bare.size() > 1 && name.find_first_of("0123456789") == std::string_view::npos ? 3 : 2;
  }
  const auto words = text::split(key, '_');
  return std::ranges::any_of(text::split(telling, ' '), [&](auto word) { return std::ranges::count(words, word) > 0; });
}

/// Keeps those that score best, and above 0.
class Shortlist {
 public:
  void offer(int score, int candidate, const std::string& name) {
    if (score <= 0 || score < score_) return;
    if (score > score_) names_.clear();
    score_ = score;
    if (std::ranges::count(names_, name) == 0) names_.push_back(name);
    best_ = candidate;
  }

  int score() const { return score_; }

  int winner(const std::string& port) const {
    if (names_.size() == 1) return best_;
    std::string list;
    for (std::size_t i = 0; i < std::min<std::size_t>(names_.size(), 12); ++i) {
      list += (i == 0 ? "" : i + 1 == names_.size() ? " or " : ", ") + in_quotes(names_[i]);
    }
    refuse({}, (list.empty() ? "there is no " + port : "the " + port + " could be " + list) +
                   (names_.size() > 12 ? " …" : "") + "; name it with the comment '* reedbar " + port +
                   " NODE', or with --" + port);
  }

 private:
  int score_ = 0, best_ = 0;
  std::vector<std::string> names_;
};

/// The nodes at the top level. If none has a usual name, all are in doubt.
Shortlist nodes_by_name(const Draft& draft, int (*suits_port)(std::string_view), const std::set<Node>& excluded) {
  Shortlist list;
  for (Node node = 1; node < std::ssize(draft.circuit.nodes); ++node) {
    const std::string& name = draft.circuit.nodes[node];
    if (!draft.is_inner(node) && !excluded.contains(node)) list.offer(1 + suits_port(name), node, name);
  }
  return list;
}

Node hot_end(const Stimulus& source) { return source.plus == ground ? source.minus : source.plus; }

bool is_supply(const Stimulus& source) { return source.resting_volts != 0 && !source.is_marked && !source.moves; }

Node find_input_node(const Expansion& expansion) {
  const Draft& draft = expansion.draft;
  Shortlist sources;
  std::set<Node> driven;
  for (const Stimulus& source : expansion.stimuli) {
    const std::string& name = draft.circuit.nodes[hot_end(source)];
    driven.insert(hot_end(source));
    if (is_supply(source)) continue;
    const int by_name =
        std::max(suits_input(name), suits_input(draft.circuit.voltage_sources[source.source].label.name));
    sources.offer((by_name > 1 ? 8 : by_name) + (source.is_marked ? 4 : 0) + (source.is_audible ? 2 : 0),
                  hot_end(source), name);
  }
  if (sources.score() > 0) return sources.winner("input");
  const Shortlist nodes = nodes_by_name(draft, suits_input, driven);
  if (nodes.score() > 1) return nodes.winner("input");
  for (const Stimulus& source : expansion.stimuli) {
    if (source.moves) sources.offer(1, hot_end(source), draft.circuit.nodes[hot_end(source)]);
  }
  return (sources.score() > 0 ? sources : nodes).winner("input");
}

void connect_input(Expansion& expansion, Node node) {
  Circuit& circuit = expansion.draft.circuit;
  const Stimulus* chosen = nullptr;
  for (const Stimulus& source : expansion.stimuli) {
    if (hot_end(source) == node && (chosen == nullptr || source.is_marked || source.is_audible)) chosen = &source;
  }
  if (chosen == nullptr) {
    // A test signal may be written as a formula of the time.
    std::erase_if(circuit.controlled_sources, [&](const ControlledSource& source) {
      return source.sets_voltage && source.plus == node && source.minus == ground && expansion.clock &&
             source.probes == std::vector{Probe{*expansion.clock}};
    });
    circuit.input_source = static_cast<int>(circuit.voltage_sources.size());
    circuit.voltage_sources.push_back({{"the input"}, node, ground, 0});
    return;
  }
  circuit.input_source = chosen->source;
  circuit.voltage_sources[chosen->source].volts = chosen->resting_volts;
  std::erase_if(circuit.waves, [&](const Wave& wave) { return wave.source == chosen->source; });
}

Node find_output_node(const Expansion& expansion, Node input) {
  const Draft& draft = expansion.draft;
  std::set<Node> excluded{input};
  for (const Stimulus& source : expansion.stimuli) {
    if (source.minus == ground) excluded.insert(source.plus);
  }
  const Shortlist named = nodes_by_name(draft, suits_output, excluded);
  Shortlist printed;
  for (const Word& name : expansion.printed_nodes) {
    const Node node = draft.find_node(name.text).value_or(ground);
    if (node != ground && !excluded.contains(node)) {
      printed.offer(1 + suits_output(name.text), node, draft.circuit.nodes[node]);
    }
  }
  return (printed.score() >= named.score() ? printed : named).winner("output");
}

}  // namespace

int suits_input(std::string_view name) {
  return suits(name, "in input inp sig signal src source guitar gtr audioin audio_in sigin", "in input vin");
}

int suits_output(std::string_view name) {
  return suits(name, "out output outp o audioout audio_out sigout speaker spk", "out output vout");
}

const Definition* main_subcircuit(const Definition& deck, const Draft& draft) {
  const auto is_part = [](const Card& card) { return !card.head().text.starts_with('.'); };
  if (std::ranges::any_of(deck.cards, is_part) || deck.subcircuits.empty()) return nullptr;
  std::set<std::string> used;
  for (const auto& [name, definition] : deck.subcircuits) {
    for (const Card& card : definition->cards) {
      if (card.head().text.find_first_of("Xx") != 0) continue;
      for (const Word& word : card.words) used.insert(text::lower_case(word.text));
    }
  }
  const Definition* best = nullptr;
  std::string rivals;
  int best_score = -1;
  for (const auto& [name, definition] : deck.subcircuits) {
    const std::vector<Word>& pins = definition->heading.words;
    const auto has = [&](auto suits_port) {
      return std::ranges::any_of(pins, [&](auto& pin) { return suits_port(pin.text) > 0; });
    };
    const bool is_own = draft.lines.place_of({"", pins[0].line}).file.empty();
    const int score = (is_own ? 2 : 0) + (pins.size() == 2 || (has(suits_input) && has(suits_output)) ? 1 : 0);
    if (used.contains(name) || score < best_score) continue;
    if (score > best_score) rivals.clear();
    rivals.append(rivals.empty() ? "" : " or ").append(in_quotes(pins[1].text));
    best = score > best_score ? definition.get() : nullptr;
    best_score = score;
  }
  if (best == nullptr && !rivals.empty()) {
    refuse({}, "the circuit could be the subcircuit " + rivals + "; add an X line that uses one");
  }
  return best;
}

void find_input_and_output(Expansion& expansion) {
  Draft& draft = expansion.draft;
  if (draft.circuit.nodes.size() == 1) refuse({}, "the netlist has no parts");
  const Node input = draft.input ? port_node(*draft.input, "input", draft) : find_input_node(expansion);
  connect_input(expansion, input);
  draft.circuit.output = draft.output ? port_node(*draft.output, "output", draft) : find_output_node(expansion, input);
}

}  // namespace reedbar::circuit
