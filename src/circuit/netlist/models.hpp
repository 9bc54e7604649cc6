#pragma once

#include <map>
#include <string>
#include <string_view>
#include <variant>

#include "circuit/netlist/draft.hpp"

namespace reedbar::circuit {

using DeviceModel = std::variant<DiodeModel, BipolarModel, JfetModel, TriodeModel, OpAmpModel>;

/// "a diode", "an op-amp" and so on.
std::string noun_of(const DeviceModel& model);

/// Applies the statement's settings to the model.
void read_parameters(Statement& statement, DeviceModel& model, Draft& draft);

/// `.model` lines for common parts.
std::string_view built_in_models();

/// The built-in models, and the netlist's own, which hide them. Names ignore case.
class ModelLibrary {
 public:
  ModelLibrary();

  /// Takes a `.model` statement.
  void define(Statement& statement, Draft& draft);

  const DeviceModel* find(std::string_view name) const;

  /// "; did you mean 'x'?" for the nearest model of the same kind as `kind`, or "".
  std::string suggestion(std::string_view name, const DeviceModel& kind) const;

 private:
  struct Entry {
    Word name;  // On line 0 if it is built in.
    DeviceModel model;
  };

  DeviceModel starting_point(const Word& type) const;

  std::map<std::string, Entry> entries_;
  std::size_t defined_ = 0;
};

}  // namespace reedbar::circuit
