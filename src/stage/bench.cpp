#include "stage/bench.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "formats/voicing.hpp"
#include "piano/voiced_reeds.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::stage {
namespace {

constexpr const char* draft_name = "Bench draft";

int bench_key(const Request& request) {
  return request.whole(0, "key", piano::lowest_key, piano::highest_key) - piano::lowest_key;
}

}  // namespace

Bench::Bench(Dispatcher& dispatcher, const EngineHandle& engine, AssetCommands& assets)
    : engine_(engine), assets_(assets) {
  dispatcher.add("/bench/set", {3, 3}, [this](const Request& request) { set(request); });
  dispatcher.add("/bench/reset", {1, 1}, [this](const Request& request) {
    const int key = bench_key(request);
    if (voicing().keys[key] != piano::KeySetting{}) edit(request).keys[key] = {};
  });
  dispatcher.add("/bench/save", {1, 1},
                 [this](const Request& request) { write_and_play(require_name(request.text(0)), request.peer()); });
}

const piano::Voicing& Bench::voicing() const {
  if (edited_) return *edited_;
  const float model = engine_.values()[Param::model];
  const auto& file = std::as_const(assets_).loader().heard().parts.voicing;
  if (model == model_file && file) return file->voicing();
  return model == model_200a ? piano::voicing_200a() : piano::factory_voicing();
}

piano::Voicing& Bench::edit(const Request& request) {
  if (!edited_) edited_ = std::make_shared<piano::Voicing>(voicing());
  editor_ = request.peer();
  unwritten_ = true;
  return *edited_;
}

void Bench::set(const Request& request) {
  const int key = bench_key(request);
  const auto& table = piano::adjustment_table;
  const auto* info = std::ranges::find(table, request.text(1), &piano::AdjustmentInfo::name);
  if (info == table.end()) {
    throw text::InputError(text::in_quotes(request.text(1)) + " is not tuning, level, bark, decay or damper");
  }
  const double value = request.number(2);
  if (value < info->lowest || value > info->highest) {
    throw text::InputError(
        fmt::format("{} runs from {} to {} {}", info->name, info->lowest, info->highest, info->unit));
  }
  edit(request).keys[key][info - table.begin()] = value;
}

void Bench::write_and_play(const std::string& name, const std::shared_ptr<Peer>& asker) {
  UserFolder& folder = assets_.folder(Asset::voicing);
  folder.write(name, formats::voicing_text(voicing(), "Set key by key on the bench."));
  loads_before_ = assets_.loader().status(Asset::voicing).loads;
  assets_.loader().load(Asset::voicing, source_named(Asset::voicing, name, folder),
                        [this, asker](const text::InputError& error) {
                          loading_ = false;
                          asker->reply(refusal("/reedbar/voicing/load", error.what()));
                        });
  loading_ = true;
  unwritten_ = false;
}

void Bench::tick(Clock::time_point now) {
  if (assets_.loader().status(Asset::voicing).loads != loads_before_) loading_ = false;
  if (unwritten_ && !loading_ && write_interval_.due(now)) {
    try {
      write_and_play(draft_name, editor_);
    } catch (const text::InputError& error) {
      unwritten_ = false;
      editor_->reply(refusal("/reedbar/bench/set", error.what()));
    }
  }
  if (unwritten_ || loading_) return;
  edited_.reset();
  editor_.reset();
}

void Bench::report(std::vector<Message>& topics) const {
  const EngineStatus& status = engine_.status();
  topics.push_back(message_at("/bench/key", {status.last_key, static_cast<std::int32_t>(status.strikes)}));
  Message settings = message_at("/bench/settings");
  for (std::int32_t key = piano::lowest_key; key <= piano::highest_key; ++key) {
    const piano::KeySetting& setting = voicing().keys[key - piano::lowest_key];
    if (setting == piano::KeySetting{}) continue;
    settings.arguments.emplace_back(key);
    for (const double value : setting) settings.arguments.emplace_back(static_cast<float>(value));
  }
  topics.push_back(std::move(settings));
}

}  // namespace reedbar::stage
