#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <variant>

#include "circuit/netlist/draft.hpp"

namespace reedbar::circuit {

using DeviceModel =
    std::variant<DiodeModel, BipolarModel, JfetModel, TriodeModel, OpAmpModel, MosfetModel, PentodeModel>;

/// "a diode", "an op-amp" and so on.
std::string noun_of(const DeviceModel& model);

/// SPICE's VDMOS.
MosfetModel vertical_mosfet();

/// Applies the statement's settings to the model: those of the simple laws, or all if the draft has full models.
void read_parameters(Statement& statement, DeviceModel& model, Draft& draft);
void read_full_parameters(Statement& statement, DeviceModel& model);

/// Pieces of those two.
void read_further_parameters(Statement& statement, DeviceModel& model);
void read_mosfet_parameters(Statement& statement, MosfetModel& model);

/// `.model` lines for common parts, with the simple laws.
std::string_view built_in_models();

/// The models that `.model` lines in our own language define. Names ignore case.
class ModelLibrary {
 public:
  using Lookup = std::function<const DeviceModel*(std::string_view)>;

  /// `outer` finds the models that these hide.
  explicit ModelLibrary(Lookup outer) : outer_(std::move(outer)) {}

  /// Takes a `.model` statement.
  void define(Statement& statement, Draft& draft);

  const DeviceModel* find(std::string_view name) const;
  const DeviceModel* find_own(std::string_view name) const;

  /// "; did you mean 'x'?" for the nearest model of the same kind as `kind`, or "".
  std::string suggestion(std::string_view name, const DeviceModel& kind) const;

 private:
  struct Entry {
    Word name;
    DeviceModel model;
  };

  DeviceModel starting_point(const Word& type) const;

  friend const ModelLibrary& simple_models();

  Lookup outer_;
  std::map<std::string, Entry> entries_;
};

const ModelLibrary& simple_models();

}  // namespace reedbar::circuit
