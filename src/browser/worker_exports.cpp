// What src/page/browser/control.js calls. Each call is a verb, a name and some bytes, and is answered with bytes.

#include <fmt/core.h>

#include <array>
#include <cstring>
#include <map>
#include <new>
#include <utility>

#include "browser/control_side.hpp"
#include "browser/script.hpp"
#include "browser/shared_sound.hpp"
#include "formats/demo.hpp"
#include "server/web/json.hpp"
#include "stage/upload.hpp"
#include "text/decode.hpp"
#include "text/numbers.hpp"

extern "C" [[clang::import_module("script"), clang::import_name("give")]] void script_give(int channel,
                                                                                           const char* bytes,
                                                                                           std::size_t size);

namespace reedbar::browser {

void script::give(Channel channel, std::string_view bytes) {
  script_give(static_cast<int>(channel), bytes.data(), bytes.size());
}

namespace {

using Text = const std::string&;

std::array<std::string, 3> call_arguments;
MemoryHost memory_host;
std::optional<ControlSide> control;

double number_in(Text word) { return text::parse_number(word).value_or(0); }

std::string start(double sample_rate) {
  const Relay& relay = control.emplace(memory_host, sample_rate).relay();
  const auto at = [](const void* place) { return reinterpret_cast<std::uintptr_t>(place); };
  const AudioSide::Buffers& buffers = relay.side().buffers();
  return fmt::format(R"({{"side":{},"mailbox":{},"outbox":{},"input":{},"left":{},"right":{}}})", at(&relay.side()),
                     at(relay.mailbox()), at(relay.outbox()), at(&buffers.input), at(&buffers.left),
                     at(&buffers.right));
}

std::string take() {
  if (control->stage().take()->empty()) throw text::InputError("nothing has been played yet");
  return control->stage().take()->midi_file();
}

std::string bounce(Text bytes) {
  std::vector<float> input(bytes.size() / sizeof(float));
  std::memcpy(input.data(), bytes.data(), input.size() * sizeof(float));
  return control->bounce(input);
}

const std::map<std::string, void (*)(Text, Text)> orders{
    {"put", [](Text path, Text bytes) { memory_host.put(path, bytes); }},
    {"command", [](Text, Text frame) { control->command(frame); }},
    {"report", [](Text, Text packet) { control->relay().receive(std::as_bytes(std::span(packet))); }},
    {"tick", [](Text, Text) { control->tick(); }},
    {"save", [](Text, Text) { control->save(); }},
    {"load", [](Text share, Text) { control->set_load(static_cast<float>(number_in(share))); }},
    {"devices", [](Text, Text names) { control->set_devices(names); }},
    {"admit", [](Text name, Text size) { stage::admit_upload(name, static_cast<std::size_t>(number_in(size))); }},
    {"restore", [](Text name, Text bytes) { control->restore(name, bytes); }},
    {"cue_silence", [](Text frames, Text) { control->cue_silence(static_cast<std::int64_t>(number_in(frames))); }},
    {"play", [](Text, Text) { control->play(); }},
    {"stop", [](Text, Text) { control->relay().play(nullptr); }},
    {"start_bounce", [](Text, Text) { control->start_bounce(); }},
    {"open_link",
     [](Text, Text sound) {
       play_shared_sound(sound, control->stage(), memory_host, control->relay().link()->sample_rate);
     }},
};

const std::map<std::string, std::string (*)(Text, Text)> questions{
    {"start", [](Text rate, Text) { return start(number_in(rate)); }},
    {"table", [](Text, Text) { return server::web::parameter_table_json(); }},
    {"decode", [](Text name, Text bytes) { return text::decode(bytes, name); }},
    {"upload", [](Text name, Text bytes) { return stage::store_upload(memory_host, name, bytes); }},
    {"backup", [](Text, Text) { return control->backup(); }},
    {"replaced", [](Text, Text) { return control->backup_of_replaced(); }},
    {"take", [](Text, Text) { return take(); }},
    {"cue_demo", [](Text, Text) { return control->cue(formats::demo_performance()); }},
    {"cue_take", [](Text, Text) { return control->cue(formats::parse_midi_file(take(), "the take")); }},
    {"cue_midi", [](Text name, Text bytes) { return control->cue(formats::parse_midi_file(bytes, name)); }},
    {"cued_frames", [](Text, Text) { return std::to_string(control->cued().frames); }},
    {"playing", [](Text, Text) { return std::string(control->relay().is_playing() ? "yes" : ""); }},
    {"bounce", [](Text, Text input) { return bounce(input); }},
    {"link", [](Text, Text) { return format_shared_sound(control->stage()); }},
};

std::string carry_out(Text verb, Text name, Text bytes) {
  if (const auto question = questions.find(verb); question != questions.end()) return question->second(name, bytes);
  orders.at(verb)(name, bytes);
  return "";
}

}  // namespace

/// Where the script writes one of the next call's three arguments.
[[clang::export_name("argument")]] char* argument(std::size_t index, std::size_t size) {
  call_arguments.at(index).resize(size);
  return call_arguments[index].data();
}

/// False if the answer is the cause of a failure.
[[clang::export_name("call")]] bool call() {
  const auto [verb, name, bytes] = std::exchange(call_arguments, {});
  try {
    script::give(script::Channel::answer, carry_out(verb, name, bytes));
    return true;
  } catch (const std::bad_alloc&) {
    script::give(script::Channel::answer, "the browser has too little memory for that");
  } catch (const std::exception& error) {
    script::give(script::Channel::answer, error.what());
  }
  return false;
}

}  // namespace reedbar::browser
