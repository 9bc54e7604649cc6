#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "circuit/netlist/expansion.hpp"
#include "circuit/netlist/models.hpp"

namespace reedbar::circuit {

/// The names that hold in the whole netlist, or in one instance of a subcircuit. Whatever it cannot make sense of
/// throws text::InputError.
class Scope final : public Vocabulary {
 public:
  template <class Thing>
  struct Found {
    const Thing* thing = nullptr;
    Scope* home = nullptr;
  };

  /// Parameters that it lacks are `caller`'s; models and subcircuits are `home`'s, where it was defined. The scope of
  /// the built-in parts has neither.
  Scope(Expansion& expansion, const Definition& definition, Scope* caller, Scope* home, Naming naming);

  Expansion& expansion() const { return expansion_; }
  Draft& draft() const { return expansion_.draft; }
  const Naming& naming() const { return naming_; }
  const ModelLibrary& models() const { return models_; }
  std::size_t depth() const { return depth_; }
  bool is_built_in() const { return home_ == nullptr; }

  /// Sets a parameter from outside, to a formula of `where`. It overrules the definition's.
  void override_parameter(const Word& name, const Word& value, Scope& where, bool is_spice);

  /// Take the definition's own parameters and functions, and then its models.
  void define_parameters();
  void define_models();

  Expression formula(const Word& word, bool is_spice);

  /// A formula that must not depend on the circuit.
  double number(const Word& word, bool is_spice);

  /// The card's words with each {formula} worked out.
  std::vector<Word> with_numbers(const Card& card);

  Node node(const Word& name, bool is_spice) const { return draft().node(name, naming_, is_spice); }
  Word qualified(const Word& name) const { return draft().qualified(name, naming_); }

  const DeviceModel* model(std::string_view name, bool is_spice);
  Found<Card> spice_model(std::string_view name);
  Found<Definition> subcircuit(std::string_view name);

  std::optional<Expression> named(const std::string& name) override;
  std::optional<Expression> called(const std::string& name, std::span<const Expression> arguments,
                                   const Word& place) override;
  Expression volts_between(const Word& a, const Word& b, bool is_spice) override;
  Expression amperes_through(const Word& source) override;

 private:
  struct Parameter {
    Word name, formula;
    Scope* where;
    bool is_spice;
    bool overruling = false;
    bool busy = false;
    std::optional<Expression> value;
  };

  void take_assignments(const Card& card, std::size_t first_word);
  Expression value_of(Parameter& parameter);
  const DeviceModel* inherited_model(std::string_view name, bool is_spice);

  Expansion& expansion_;
  const Definition& definition_;
  Scope *caller_, *home_;
  std::size_t depth_;
  Naming naming_;
  std::map<std::string, Parameter> parameters_;
  std::map<std::string, const Card*> functions_;
  ModelLibrary models_;
  std::map<const Card*, std::optional<DeviceModel>> spice_models_;  // Empty while it is being read.
};

}  // namespace reedbar::circuit
