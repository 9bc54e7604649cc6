#include <random>
#include <set>

#include "server/test_stage.hpp"
#include "support/catch.hpp"
#include "support/paths.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

// Controller layouts depend on these for ever: add to them, and never take away or change.
const std::set<std::string> commands{"/cc",
                                     "/bench/reset",
                                     "/bench/save",
                                     "/bench/set",
                                     "/circuit/check",
                                     "/circuit/delete",
                                     "/circuit/library",
                                     "/circuit/list",
                                     "/circuit/load",
                                     "/circuit/read",
                                     "/circuit/response",
                                     "/circuit_b/response",
                                     "/circuit_c/response",
                                     "/circuit/nodes",
                                     "/circuit_b/nodes",
                                     "/circuit_c/nodes",
                                     "/circuit/scope",
                                     "/circuit_b/scope",
                                     "/circuit_c/scope",
                                     "/circuit/save",
                                     "/describe",
                                     "/learn",
                                     "/midi",
                                     "/note_off",
                                     "/note_on",
                                     "/panic",
                                     "/preset/delete",
                                     "/preset/list",
                                     "/preset/load",
                                     "/preset/next",
                                     "/preset/previous",
                                     "/preset/rename",
                                     "/preset/save",
                                     "/scale/list",
                                     "/scale/load",
                                     "/setlist/delete",
                                     "/setlist/list",
                                     "/setlist/load",
                                     "/setlist/save",
                                     "/setlist/set",
                                     "/status",
                                     "/subscribe",
                                     "/unlearn",
                                     "/unsubscribe",
                                     "/cabinet/list",
                                     "/cabinet/load",
                                     "/circuit_b/list",
                                     "/circuit_b/load",
                                     "/circuit_c/list",
                                     "/circuit_c/load",
                                     "/device/limit",
                                     "/mapping/mode",
                                     "/mapping/set",
                                     "/programs/channel",
                                     "/release",
                                     "/setlist/add",
                                     "/setlist/move",
                                     "/setlist/note",
                                     "/setlist/remove",
                                     "/setlist/title",
                                     "/undo",
                                     "/voicing/list",
                                     "/voicing/load"};
const std::set<std::string> feedback{"/audio",
                                     "/bench/key",
                                     "/bench/settings",
                                     "/circuit/current",
                                     "/circuit/knobs",
                                     "/circuit/library",
                                     "/circuit/list",
                                     "/circuit/problem",
                                     "/keyboards",
                                     "/learning",
                                     "/mappings",
                                     "/preset/current",
                                     "/preset/list",
                                     "/preset/user",
                                     "/scale/current",
                                     "/scale/list",
                                     "/setlist/current",
                                     "/setlist/list",
                                     "/touch",
                                     "/cabinet/current",
                                     "/cabinet/list",
                                     "/cabinet/problem",
                                     "/circuit_b/current",
                                     "/circuit_b/list",
                                     "/circuit_b/problem",
                                     "/circuit_c/current",
                                     "/circuit_c/list",
                                     "/circuit_c/problem",
                                     "/voicing/current",
                                     "/voicing/list",
                                     "/voicing/problem",
                                     "/setlist/notes",
                                     "/setlist/titles",
                                     "/devices",
                                     "/mapping/list",
                                     "/programs/channel",
                                     "/take/seconds",
                                     "/song/current",
                                     "/song/next",
                                     "/undo/next",
                                     "/circuit_b/knobs",
                                     "/circuit_c/knobs",
                                     "/scale/problem",
                                     "/configuration/problems"};

std::set<std::string> in_full_with_parameters(const std::set<std::string>& leaves) {
  std::set<std::string> addresses;
  for (const std::string& leaf : leaves) addresses.insert("/reedbar" + leaf);
  for (const Parameter& row : parameters()) {
    addresses.insert({"/reedbar/param/" + std::string(row.id), "/reedbar/fader/" + std::string(row.id)});
  }
  return addresses;
}

server::Argument random_argument(std::minstd_rand& random) {
  const Arguments choices{0, 1, 2, 64, -1, 0.3F, 1e30F, "Mine", "Slapback", "bark", "", server::MidiBytes{0xb0, 20, 9}};
  return choices[random() % choices.size()];
}

}  // namespace

TEST_CASE("The OSC addresses are the promised ones, and the reference has each") {
  TestStage rig;
  const auto known = rig.stage().addresses();
  CHECK(std::set<std::string>(known.begin(), known.end()) == in_full_with_parameters(commands));

  std::set<std::string> sent;
  for (const server::Message& message : rig.heard()) sent.insert(message.address);
  CHECK(sent == in_full_with_parameters(feedback));

  const std::string reference = contents(source_path("docs/osc.md"));
  for (const auto* leaves : {&commands, &feedback}) {
    for (const std::string& leaf : *leaves) CHECK_THAT(reference, says('`' + leaf + '`'));
  }
}

TEST_CASE("After any commands, a subscriber knows what a newcomer is told, and a refused one has changed nothing") {
  TestStage rig;
  std::vector<std::string> leaves{"/param/bark", "/fader/level", "/param/midi_channel", "/param/circuit"};
  for (const std::string& leaf : commands) {
    if (leaf.find("subscribe") == std::string::npos && !leaf.starts_with("/circuit")) leaves.push_back(leaf);
  }
  std::minstd_rand random(7);
  int refusals = 0;
  for (int i = 0; i < 1500; ++i) {
    Arguments arguments(random() % 3);
    for (server::Argument& argument : arguments) argument = random_argument(random);
    const std::string& leaf = leaves[random() % leaves.size()];
    rig.stage().start_with({}, server::Stage::OnError::fail);  // Waits for a voicing that the bench has saved.
    const server::SavedState before = rig.stage().remember();
    if (rig.send(leaf, arguments).empty()) continue;
    ++refusals;
    INFO(leaf);
    REQUIRE(rig.stage().remember() == before);
  }
  CHECK(refusals > 300);
  CHECK(refusals < 1200);

  const auto newcomer = std::make_shared<server::PeerQueue>();
  rig.stage().run(server::message_at("/subscribe"), newcomer);
  for (const server::Message& told : newcomer->receive({})) {
    CHECK(rig.last(told.address.substr(std::string("/reedbar").size())) == told.arguments);
  }
  for (const Parameter& row : parameters()) {
    CHECK(rig.value(std::string(row.id)) == rig.stage().remember().values[row.param]);
  }
}
