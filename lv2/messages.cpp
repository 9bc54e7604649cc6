#include "messages.hpp"

#include <lv2/atom/util.h>
#include <lv2/patch/patch.h>
#include <lv2/state/state.h>

#include <algorithm>

#include "catalogue.hpp"
#include "host_features.hpp"
#include "text/words.hpp"

namespace reedbar::lv2 {
namespace {

constexpr std::size_t max_name_bytes = 80;
constexpr std::size_t max_sentence_bytes = 600;

/// Users' text, cut between characters.
std::string shortened(std::string_view words, std::size_t max_bytes) {
  std::string shown = text::printable(words);
  if (shown.size() <= max_bytes) return shown;
  while ((shown[max_bytes] & 0xC0) == 0x80) --max_bytes;
  return shown.substr(0, max_bytes) + "…";
}

std::string_view text_in(const LV2_Atom& atom) noexcept {
  const std::string_view bytes(reinterpret_cast<const char*>(body_of(atom).data()), atom.size);
  return bytes.substr(0, bytes.find('\0'));
}

template <class Number>
Number number_or_zero(const LV2_Atom& atom) noexcept {
  return atom.size == sizeof(Number) ? read_unaligned<Number>(body_of(atom).data()) : Number{};
}

}  // namespace

/// Builds one object.
class Protocol::Writer {
 public:
  Writer(const LV2_Atom_Forge& forge, LV2_URID type) : forge_(forge) {
    lv2_atom_forge_set_buffer(&forge_, bytes_.data(), bytes_.size());
    lv2_atom_forge_object(&forge_, &frame_, 0, type);
  }

  /// Starts a property, and gives the forge for its value.
  LV2_Atom_Forge* key(LV2_URID key) {
    lv2_atom_forge_key(&forge_, key);
    return &forge_;
  }
  void words(LV2_URID name, const std::string& words) {
    lv2_atom_forge_string(key(name), words.c_str(), static_cast<std::uint32_t>(words.size()));
  }
  void path(LV2_URID name, std::string_view path) {
    const std::string kept(path.substr(0, max_path_bytes));
    lv2_atom_forge_path(key(name), kept.c_str(), static_cast<std::uint32_t>(kept.size()));
  }

  Message finish() const { return {bytes_.begin(), bytes_.begin() + forge_.offset}; }

 private:
  Message bytes_ = Message(message_port_bytes);
  LV2_Atom_Forge forge_;
  LV2_Atom_Forge_Frame frame_{};
};

Protocol::Protocol(LV2_URID_Map& map)
    : get_(urid(map, LV2_PATCH__Get)),
      set_(urid(map, LV2_PATCH__Set)),
      property_(urid(map, LV2_PATCH__property)),
      value_(urid(map, LV2_PATCH__value)),
      state_changed_(urid(map, LV2_STATE__StateChanged)),
      circuit_file_(urid(map, circuit_file_uri)),
      report_(urid(map, "urn:reedbar:message:CircuitReport")),
      title_(urid(map, "urn:reedbar:message:title")),
      knob_(urid(map, "urn:reedbar:message:knob")),
      switch_(urid(map, "urn:reedbar:message:switch")),
      position_(urid(map, "urn:reedbar:message:position")),
      warning_(urid(map, "urn:reedbar:message:warning")),
      files_loaded_(urid(map, "urn:reedbar:message:files_loaded")),
      fault_(urid(map, "urn:reedbar:message:CircuitFault")),
      cause_(urid(map, "urn:reedbar:message:cause")) {
  lv2_atom_forge_init(&forge_, &map);
}

Message Protocol::get() const { return Writer(forge_, get_).finish(); }
Message Protocol::state_changed() const { return Writer(forge_, state_changed_).finish(); }

Message Protocol::set_path(std::string_view path) const {
  Writer writer(forge_, set_);
  lv2_atom_forge_urid(writer.key(property_), circuit_file_);
  writer.path(value_, path);
  return writer.finish();
}

Message Protocol::report(const CircuitReport& report) const {
  Writer writer(forge_, report_);
  writer.words(title_, shortened(report.info.title, max_name_bytes));
  for (const circuit::Knob& knob : report.info.knobs) {
    writer.words(knob.is_switch ? switch_ : knob_, shortened(knob.name, max_name_bytes));
    lv2_atom_forge_float(writer.key(position_), static_cast<float>(knob.position));
  }
  if (!report.info.warnings.empty()) writer.words(warning_, shortened(report.info.warnings[0], max_sentence_bytes));
  lv2_atom_forge_int(writer.key(files_loaded_), report.files_loaded);
  return writer.finish();
}

Message Protocol::fault(const CircuitFault& fault) const {
  Writer writer(forge_, fault_);
  if (!fault.path.empty()) writer.path(circuit_file_, fault.path);
  writer.words(cause_, shortened(fault.cause, max_sentence_bytes));
  return writer.finish();
}

template <class Visit>
bool Protocol::read_object(const LV2_Atom& atom, LV2_URID type, Visit&& visit) const {
  const auto body = body_of(atom);
  if (!lv2_atom_forge_is_object_type(&forge_, atom.type) || body.size() < sizeof(LV2_Atom_Object_Body)) return false;
  if (read_unaligned<LV2_Atom_Object_Body>(body.data()).otype != type) return false;
  for (std::size_t at = sizeof(LV2_Atom_Object_Body); at + sizeof(LV2_Atom_Property_Body) <= body.size();) {
    const auto& property = *reinterpret_cast<const LV2_Atom_Property_Body*>(&body[at]);
    at += sizeof property;
    if (property.value.size > body.size() - at) break;
    visit(property.key, property.value);
    at += lv2_atom_pad_size(property.value.size);
  }
  return true;
}

bool Protocol::is_get(const LV2_Atom& atom) const noexcept {
  return read_object(atom, get_, [](LV2_URID, const LV2_Atom&) {});
}

std::optional<std::string_view> Protocol::read_set_path(const LV2_Atom& atom) const noexcept {
  bool ours = false;
  std::optional<std::string_view> path;
  read_object(atom, set_, [&](LV2_URID key, const LV2_Atom& value) {
    if (key == property_) ours = value.type == forge_.URID && number_or_zero<LV2_URID>(value) == circuit_file_;
    if (key == value_ && (value.type == forge_.Path || value.type == forge_.String)) path = text_in(value);
  });
  return ours ? path : std::nullopt;
}

std::optional<CircuitReport> Protocol::read_report(const LV2_Atom& atom) const {
  CircuitReport report;
  auto& knobs = report.info.knobs;
  const bool found = read_object(atom, report_, [&](LV2_URID key, const LV2_Atom& value) {
    if (key == title_) report.info.title = text_in(value);
    if (key == knob_ || key == switch_) {
      knobs.push_back({.name = std::string(text_in(value)), .is_switch = key == switch_});
    }
    if (key == position_ && !knobs.empty()) knobs.back().position = number_or_zero<float>(value);
    if (key == warning_) report.info.warnings.emplace_back(text_in(value));
    if (key == files_loaded_) report.files_loaded = number_or_zero<std::int32_t>(value);
  });
  return found ? std::optional(report) : std::nullopt;
}

std::optional<CircuitFault> Protocol::read_fault(const LV2_Atom& atom) const {
  CircuitFault fault;
  const bool found = read_object(atom, fault_, [&](LV2_URID key, const LV2_Atom& value) {
    if (key == circuit_file_) fault.path = text_in(value);
    if (key == cause_) fault.cause = text_in(value);
  });
  return found ? std::optional(fault) : std::nullopt;
}

}  // namespace reedbar::lv2
