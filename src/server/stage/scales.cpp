#include "server/stage/scales.hpp"

#include "files/scala.hpp"

namespace reedbar::server {

Scales::Scales(Dispatcher& dispatcher, EngineHandle& engine, const std::filesystem::path& state_folder)
    : engine_(engine), folder_(state_folder, "scale", ".scl") {
  dispatcher.add("/scale/load", {1, 1}, [this](const Request& request) { load(request.text(0)); });
  dispatcher.add_trigger("/scale/list", [this](const Request& request) {
    refresh();
    request.reply(list_at("/scale/list", folder_.names()));
  });
}

void Scales::load(const std::string& name) {
  if (name.empty()) {
    engine_.set_tuning(Tuning::equal_temperament());
    current_.clear();
  } else {
    load_file(folder_.require(name).file, {});
  }
  remembered_ = current_;
}

void Scales::load_file(const std::filesystem::path& scale, const std::filesystem::path& mapping) {
  engine_.set_tuning(files::read_tuning(scale, mapping));
  current_ = scale.stem();
}

void Scales::report(std::vector<Message>& topics) const {
  topics.push_back(message_at("/scale/current", {current_}));
  topics.push_back(list_at("/scale/list", folder_.names()));
}

}  // namespace reedbar::server
