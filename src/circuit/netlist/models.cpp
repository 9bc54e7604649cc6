#include "circuit/netlist/models.hpp"

#include <array>
#include <utility>
#include <vector>

#include "circuit/koren.hpp"
#include "circuit/netlist/limits.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

constexpr std::pair<std::string_view, DeviceModel> types[] = {
    {"D", DiodeModel{}},
    {"NPN", BipolarModel{}},
    {"PNP", BipolarModel{.pnp = true}},
    {"NJF", JfetModel{}},
    {"OP", OpAmpModel{}},
    {"PJF", JfetModel{.p_channel = true}},
    {"TRIODE", TriodeModel{}},
    {"PENTODE", PentodeModel{}},
    {"NMOS", MosfetModel{}},
    {"PMOS", MosfetModel{.p_channel = true}},
};

constexpr std::pair<std::string_view, TriodeModel> triodes[] = {
    {"12AX7", triode_12ax7}, {"5751", triode_5751}, {"12AT7", triode_12at7}, {"12AU7", triode_12au7}};

}  // namespace

std::string noun_of(const DeviceModel& model) {
  constexpr std::array nouns{"a diode",  "a bipolar transistor", "a JFET", "a triode", "an op-amp", "a MOSFET",
                             "a pentode"};
  return nouns[model.index()];
}

MosfetModel vertical_mosfet() { return {.vertical = true, .kp_amperes_per_volt2 = 1, .subthreshold_volts = 0.1}; }

const ModelLibrary& simple_models() {
  static const ModelLibrary models = [] {
    ModelLibrary library([](std::string_view) { return nullptr; });
    for (const auto& [name, model] : triodes) library.entries_[text::lower_case(name)] = {{name}, model};
    Draft unused;
    for (const auto& words : split_statements(built_in_models())) {
      Statement statement(words);
      library.define(statement, unused);
    }
    return library;
  }();
  return models;
}

DeviceModel ModelLibrary::starting_point(const Word& type) const {
  std::vector<std::string_view> names;
  for (const auto& [name, model] : types) {
    if (text::equal_ignoring_case(name, type.text)) return model;
    names.push_back(name);
  }
  if (const DeviceModel* const other = find(type.text)) return *other;
  refuse(type, "the model type " + text::in_quotes(type.text) +
                   " is not D, NPN, PNP, NJF, PJF, NMOS, PMOS, TRIODE, PENTODE or OP" +
                   text::suggestion(type.text, names));
}

void ModelLibrary::define(Statement& statement, Draft& draft) {
  statement.expect(".model NAME TYPE key=value …");
  const Word name = statement.word("a name");
  enforce_limit(name, entries_.size() + 1, limits::models, "models");
  DeviceModel model = starting_point(statement.word("a type"));
  read_parameters(statement, model, draft);
  statement.finish();
  Entry& entry = entries_[text::lower_case(name.text)];
  if (entry.name.line > 0) {
    refuse(name, text::in_quotes(name.text) + " already names the model on line " + std::to_string(entry.name.line));
  }
  entry = {name, model};
}

const DeviceModel* ModelLibrary::find(std::string_view name) const {
  const DeviceModel* const own = find_own(name);
  return own != nullptr ? own : outer_(name);
}

const DeviceModel* ModelLibrary::find_own(std::string_view name) const {
  const auto found = entries_.find(text::lower_case(name));
  return found == entries_.end() ? nullptr : &found->second.model;
}

std::string ModelLibrary::suggestion(std::string_view name, const DeviceModel& kind) const {
  std::vector<std::string_view> names;
  for (const ModelLibrary* const library : {this, &simple_models()}) {
    for (const auto& [key, entry] : library->entries_) {
      if (entry.model.index() == kind.index()) names.push_back(entry.name.text);
    }
  }
  return text::suggestion(name, names);
}

}  // namespace reedbar::circuit
