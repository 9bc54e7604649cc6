#include <algorithm>
#include <array>
#include <utility>

#include "circuit/netlist/limits.hpp"
#include "circuit/netlist/parts.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using text::equal_ignoring_case;
using text::in_quotes;

constexpr Quantity position{"a position", "", 0, 1};
constexpr Quantity delay_time{"a delay time", "s", 1e-6, limits::delay_seconds};

// The share of the track at half a turn. The letters are those stamped on pots.
constexpr std::pair<std::string_view, double> tapers[] = {{"lin", 0.5},    {"linear", 0.5},  {"B", 0.5},
                                                          {"log", 0.1},    {"audio", 0.1},   {"A", 0.1},
                                                          {"revlog", 0.9}, {"antilog", 0.9}, {"C", 0.9}};

std::optional<double> named_taper(std::string_view word) {
  const auto* const found =
      std::ranges::find_if(tapers, [&](auto& one) { return equal_ignoring_case(one.first, word); });
  return found == std::end(tapers) ? std::nullopt : std::optional(found->second);
}

// "100k", or with the taper's letter, "A100k" or "100kA".
void read_track(Statement& statement, Pot& pot) {
  const std::string_view next = statement.peek();
  const auto in_front = named_taper(next.substr(0, 1));
  const auto behind = next.empty() ? std::nullopt : named_taper(next.substr(next.size() - 1));
  const std::string_view bare = in_front ? next.substr(1) : next.substr(0, next.size() - 1);
  if ((in_front || behind) && parse_value(bare, resistance.unit)) {
    const Word word = statement.word("");
    pot.ohms = value_of({bare, word.line, word.column}, resistance);
    pot.share_at_half = in_front.value_or(behind.value_or(0.5));
  } else {
    pot.ohms = statement.value(resistance);
  }
}

void read_taper(Statement& statement, Pot& pot) {
  auto word = statement.setting("taper");
  if (!word && named_taper(statement.peek())) word = statement.word("");
  if (!word) return;
  if (const auto named = named_taper(word->text)) {
    pot.share_at_half = *named;
  } else if (parse_value(word->text, "")) {
    pot.share_at_half = value_of(*word, {"a taper", "", 0.01, 0.99});
  } else {
    refuse(*word, "the taper " + in_quotes(word->text) + " is not lin, log, revlog or the share at half a turn");
  }
}

int take_knob(Statement& statement, const Word& default_name, std::optional<double> start, Draft& draft) {
  const int index = draft.knob(statement.setting("name").value_or(draft.qualified(default_name, *draft.naming)), start);
  Knob& knob = draft.circuit.knobs[index];
  if (statement.keyword("expression")) knob.follows_expression = true;
  return index;
}

void warn_if_overruled(const Statement& statement, std::optional<double> start, const Knob& knob, Draft& draft) {
  if (start && *start != knob.position) {
    draft.warn(statement.head(), "the knob " + in_quotes(knob.name) + " was set to " + with_unit(knob.position, "") +
                                     " earlier, and stays there");
  }
}

}  // namespace

void read_knob(Statement& statement, Draft& draft) {
  statement.expect("KNOB NAME [POSITION] [expression]");
  const Word name = statement.word("a name");
  const auto start = statement.optional_value(position);
  Knob& knob = draft.circuit.knobs[draft.knob(name, start)];
  if (statement.keyword("expression")) knob.follows_expression = true;
  warn_if_overruled(statement, start, knob, draft);
}

void read_pot(Statement& statement, Draft& draft) {
  statement.expect("POTx a wiper b VALUE POSITION [taper=log] [name=NAME] [expression]");
  Pot pot{draft.label(statement.head()), draft.node(statement), draft.node(statement), draft.node(statement), 0, 0};
  read_track(statement, pot);
  if (pot.ohms < 0.1) {
    draft.warn(statement.head(), in_quotes(pot.label.name) + " is only " + with_unit(pot.ohms, resistance.unit) +
                                     "; for megohms write M or meg");
  }
  const auto start = statement.optional_value(position);
  read_taper(statement, pot);
  pot.knob = take_knob(statement, statement.head(), start, draft);
  warn_if_overruled(statement, start, draft.circuit.knobs[pot.knob], draft);
  draft.circuit.pots.push_back(pot);
}

void read_switch(Statement& statement, Draft& draft) {
  constexpr std::array<std::string_view, 2> states{"OPEN", "CLOSED"};
  statement.expect("SWx a b OPEN|CLOSED [name=NAME]");
  Switch part{draft.label(statement.head()), draft.node(statement), draft.node(statement), 0};
  const bool closed = statement.choice(states) == 1;
  part.knob = take_knob(statement, statement.head(), closed ? 1 : 0, draft);
  part.inverted = closed != (draft.circuit.knobs[part.knob].position >= 0.5);
  draft.circuit.switches.push_back(part);
}

void read_lfo(Statement& statement, Draft& draft) {
  constexpr std::array<std::string_view, 4> shapes{"sine", "triangle", "sawtooth", "square"};
  statement.expect("LFO NAME HZ sine|triangle|sawtooth|square");
  const Word name = statement.word("a name");
  if (!draft.naming->prefix.empty()) refuse(statement.head(), "an LFO belongs outside any subcircuit");
  Lfo lfo{draft.label(name)};
  const Travel rate = statement.travel({"an LFO's rate", "Hz", 1e-3, 1000});
  lfo.rate_hz = rate.from;
  lfo.top_rate_hz = rate.to;
  if (!statement.peek().empty() && !equal_ignoring_case(statement.peek(), "expression")) {
    lfo.shape = static_cast<Lfo::Shape>(statement.choice(shapes));
  }
  if (rate.moves) lfo.rate_knob = take_knob(statement, name, std::nullopt, draft);
  draft.circuit.lfos.push_back(lfo);
}

void read_delay(Statement& statement, Draft& draft) {
  statement.expect("DELAY NAME in out SECONDS [LFO depth=0.3] [mix=0.5] [feedback=0]");
  const Word name = statement.word("a name");
  Delay delay{draft.label(name), draft.node(statement), draft.node(statement), 0};
  const Travel time = statement.travel(delay_time);
  delay.seconds = time.from;
  delay.top_seconds = time.to;
  if (!statement.peek().empty() && !equal_ignoring_case(statement.peek(), "expression")) {
    delay.lfo = lfo_index(statement.word(""), draft);
    delay.depth = 0.3;
    statement.read("depth", {"a sweep's depth", "", 0, 0.99}, delay.depth);
    if (const auto knob = statement.setting("knob")) delay.depth_knob = draft.knob(*knob, std::nullopt);
  }
  if (time.moves) delay.time_knob = take_knob(statement, name, std::nullopt, draft);
  statement.read("mix", fraction, delay.mix);
  statement.read("feedback", {"a delay's feedback", "", -1, 1}, delay.feedback);
  draft.circuit.delays.push_back(delay);
}

void read_reverb(Statement& statement, Draft& draft) {
  statement.expect("REVERB NAME in out [decay=0.5] [size=0.5] [damping=0.3] [mix=0.5] [predelay=0]");
  Reverb reverb{draft.label(statement.word("a name")), draft.node(statement), draft.node(statement)};
  statement.read("decay", fraction, reverb.decay);
  statement.read("size", fraction, reverb.size);
  statement.read("damping", fraction, reverb.damping);
  statement.read("mix", fraction, reverb.mix);
  statement.read("predelay", {"a predelay", "s", 0, 1}, reverb.predelay_seconds);
  draft.circuit.reverbs.push_back(reverb);
}

}  // namespace reedbar::circuit
