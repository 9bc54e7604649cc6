#include <algorithm>
#include <cmath>
#include <vector>

#include "circuit/netlist/catalogue.hpp"
#include "circuit/netlist/model_scaling.hpp"
#include "circuit/spice/model_card.hpp"
#include "circuit/spice/parts.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using text::in_quotes;

struct DeviceForm {
  char letter;
  std::size_t fewest_pins, most_pins;
  std::string_view form;
  std::string_view ltspice_library;
};

// In the order of DeviceModel's kinds.
constexpr DeviceForm device_forms[] = {{'d', 2, 2, "Dx anode cathode MODEL", "standard.dio"},
                                       {'q', 3, 5, "Qx collector base emitter MODEL", "standard.bjt"},
                                       {'j', 3, 3, "Jx drain gate source MODEL", "standard.jft"},
                                       {'t', 3, 3, "Tx grid plate cathode MODEL"},
                                       {'u', 3, 5, "Xx plus minus supply+ supply- out MODEL"},
                                       {'m', 3, 4, "Mx drain gate source bulk MODEL", "standard.mos"},
                                       {'p', 4, 5, "Px plate grid cathode screen MODEL"}};

/// Adds a device whose pins and model are known.
struct Placement {
  Fields& fields;
  Label label;
  std::vector<Node> pins;
  bool is_instance;  // Of a subcircuit, whose pins are in their usual order for that.

  double size() const {
    const double area = fields.at_number() ? fields.number("") : fields.number_setting("area").value_or(1);
    return checked_value(area * fields.number_setting("m").value_or(1), {"an area", "", 1e-9, 1e9}, fields.head());
  }

  template <class Model>
  Model as_fitted(const Model& model) const {
    const double celsius = fields.number_setting("temp").value_or(fields.scope().expansion().celsius +
                                                                  fields.number_setting("dtemp").value_or(0));
    return enlarged(warmed(model, checked_value(celsius, temperature, fields.head())), size());
  }

  void operator()(const DiodeModel& model) const {
    fields.circuit().diodes.push_back({label, pins[0], pins[1], as_fitted(model)});
  }

  void operator()(const BipolarModel& model) const {
    fields.circuit().bipolars.push_back({label, pins[0], pins[1], pins[2], as_fitted(model)});
  }

  void operator()(const JfetModel& model) const {
    fields.circuit().jfets.push_back({label, pins[0], pins[1], pins[2], enlarged(model, size())});
  }

  void operator()(MosfetModel model) const {
    const Quantity length{"a length", "m", 1e-9, 1e3};
    model.length_metres =
        checked_value(fields.number_setting("l").value_or(model.length_metres), length, fields.head());
    model.width_metres =
        size() * checked_value(fields.number_setting("w").value_or(model.width_metres), length, fields.head());
    fields.circuit().mosfets.push_back(
        {label, pins[0], pins[1], pins[2], model.vertical ? pins[2] : pins.back(), model});
  }

  void operator()(const TriodeModel& model) const {
    fields.circuit().triodes.push_back({label, pins[is_instance ? 0 : 1], pins[is_instance ? 1 : 0], pins[2], model});
  }

  void operator()(const PentodeModel& model) const {
    fields.circuit().pentodes.push_back(is_instance ? Pentode{label, pins[0], pins[2], pins[3], pins[1], model}
                                                    : Pentode{label, pins[0], pins[1], pins[2], pins[3], model});
  }

  void operator()(const OpAmpModel& model) const {
    if (pins.size() == 4) refuse(fields.head(), "an op-amp has three pins, or five with its supply");
    const bool supplied = pins.size() == 5;
    fields.circuit().op_amps.push_back({label, pins.back(), pins[0], pins[1], model, supplied,
                                        supplied ? pins[2] : ground, supplied ? pins[3] : ground});
  }
};

/// The model's name is the first word that names one, since the count of pins varies.
std::size_t count_pins(Fields& fields, const DeviceForm& form) {
  for (std::size_t pins = form.fewest_pins; pins <= form.most_pins; ++pins) {
    const std::string_view name = fields.peek(pins);
    const bool is_last = pins + 1 >= fields.words_left();
    const auto [card, home] = fields.scope().spice_model(name);
    if (is_last || (card != nullptr && !home->is_built_in()) || fields.scope().models().find_own(name) != nullptr) {
      return pins;
    }
  }
  return form.fewest_pins;
}

}  // namespace

void read_spice_device(Fields& fields) {
  const char letter = text::lower_case(fields.head().text)[0];
  const DeviceForm* const form = std::ranges::find(device_forms, letter, &DeviceForm::letter);
  const bool is_instance = form == std::end(device_forms);
  if (!is_instance) fields.expect(form->form);
  Placement placement{fields, fields.label(), {}, is_instance};
  std::size_t count = is_instance ? fields.words_left() - 1 : count_pins(fields, *form);
  // A built-in model may be followed by an area.
  if (!is_instance && count > form->fewest_pins && fields.scope().model(fields.peek(count - 1), true) != nullptr &&
      fields.scope().model(fields.peek(count), true) == nullptr) {
    --count;
  }
  while (placement.pins.size() < count) placement.pins.push_back(fields.node());

  const Word name = fields.word("a model");
  const std::optional<DeviceModel> model = spice_model_for(name, fields.scope());
  if (!model) {
    const std::string_view library = is_instance ? "" : form->ltspice_library;
    refuse(name, std::string(is_instance ? "the subcircuit " : "the model ") + in_quotes(name.text) +
                     " is neither defined nor built in; add it, or .include the file that has it" +
                     (library.empty() ? "" : ", such as LTspice's " + in_quotes(library)) +
                     text::suggestion(name.text, catalogue_names()));
  }
  const DeviceForm& own = device_forms[model->index()];
  if (!is_instance && &own != form) {
    refuse(name,
           in_quotes(name.text) + " is the model of " + noun_of(*model) + "; the form is " + std::string(own.form));
  }
  if (count < own.fewest_pins || count > own.most_pins) {
    refuse(fields.head(), in_quotes(name.text) + " is " + noun_of(*model) + ", which does not have " +
                              std::to_string(count) + " pins");
  }
  std::visit(placement, *model);
}

void read_spice_part(Fields& fields) {
  const std::string_view name = fields.head().text;
  switch (text::lower_case(name)[0]) {
    case 'a': read_spice_pot(fields); return;
    case 'b': read_behavioural_source(fields); return;
    case 'c': read_spice_capacitor(fields); return;
    case 'd':
      if (!read_ideal_diode(fields)) read_spice_device(fields);
      return;
    case 'e':
    case 'f':
    case 'g':
    case 'h': read_dependent_source(fields); return;
    case 'i': read_spice_current_source(fields); return;
    case 'k': read_coupling(fields); return;
    case 'l': read_spice_inductor(fields); return;
    case 'r': read_spice_resistor(fields); return;
    case 's': read_controlled_switch(fields); return;
    case 'v': read_spice_voltage_source(fields); return;
    case 't':
      if (fields.setting("z0")) refuse(fields.head(), in_quotes(name) + " is a transmission line, which is not read");
      [[fallthrough]];
    case 'j':
    case 'm':
    case 'p':
    case 'q':
    case 'u': read_spice_device(fields); return;
    default:
      refuse(fields.head(), in_quotes(name) +
                                " is no SPICE part that is read. A netlist in Reedbar's own language needs an .output"
                                " line, or a name that ends in .ped");
  }
}

}  // namespace reedbar::circuit
