#include "messages.hpp"

#include <lv2/atom/util.h>
#include <lv2/patch/patch.h>
#include <lv2/state/state.h>
#include <lv2/time/time.h>

#include <algorithm>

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
      report_(urid(map, "urn:reedbar:message:CircuitReport")),
      title_(urid(map, "urn:reedbar:message:title")),
      knob_(urid(map, "urn:reedbar:message:knob")),
      switch_(urid(map, "urn:reedbar:message:switch")),
      position_(urid(map, "urn:reedbar:message:position")),
      warning_(urid(map, "urn:reedbar:message:warning")),
      files_loaded_(urid(map, "urn:reedbar:message:files_loaded")),
      fault_(urid(map, "urn:reedbar:message:CircuitFault")),
      cause_(urid(map, "urn:reedbar:message:cause")),
      path_(urid(map, "urn:reedbar:message:path")),
      time_position_(urid(map, LV2_TIME__Position)),
      tempo_(urid(map, LV2_TIME__beatsPerMinute)),
      speed_(urid(map, LV2_TIME__speed)),
      bar_(urid(map, LV2_TIME__bar)),
      bar_beat_(urid(map, LV2_TIME__barBeat)),
      beats_per_bar_(urid(map, LV2_TIME__beatsPerBar)),
      beat_unit_(urid(map, LV2_TIME__beatUnit)) {
  for (const FileParameter& file : file_parameters) files_[file.asset] = urid(map, file.uri);
  lv2_atom_forge_init(&forge_, &map);
}

Message Protocol::get() const { return Writer(forge_, get_).finish(); }
Message Protocol::state_changed() const { return Writer(forge_, state_changed_).finish(); }

Message Protocol::set_path(std::string_view path, Asset asset) const {
  Writer writer(forge_, set_);
  lv2_atom_forge_urid(writer.key(property_), files_[asset]);
  writer.path(value_, path);
  return writer.finish();
}

Message Protocol::report(const FileReport& report) const {
  Writer writer(forge_, report_);
  lv2_atom_forge_urid(writer.key(property_), files_[report.asset]);
  writer.words(title_, shortened(report.info.title, max_name_bytes));
  for (const circuit::Knob& knob : report.info.knobs) {
    writer.words(knob.is_switch ? switch_ : knob_, shortened(knob.name, max_name_bytes));
    lv2_atom_forge_float(writer.key(position_), static_cast<float>(knob.position));
  }
  if (!report.info.warnings.empty()) writer.words(warning_, shortened(report.info.warnings[0], max_sentence_bytes));
  lv2_atom_forge_int(writer.key(files_loaded_), report.files_loaded);
  return writer.finish();
}

Message Protocol::fault(const FileFault& fault) const {
  Writer writer(forge_, fault_);
  lv2_atom_forge_urid(writer.key(property_), files_[fault.asset]);
  if (!fault.path.empty()) writer.path(path_, fault.path);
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

std::optional<Asset> Protocol::asset_in(const LV2_Atom& atom) const noexcept {
  for (const FileParameter& file : file_parameters) {
    if (atom.type == forge_.URID && number_or_zero<LV2_URID>(atom) == files_[file.asset]) return file.asset;
  }
  return std::nullopt;
}

// Hosts disagree on the type of a number.
std::optional<double> Protocol::number_in(const LV2_Atom& atom) const noexcept {
  if (atom.type == forge_.Float) return number_or_zero<float>(atom);
  if (atom.type == forge_.Double) return number_or_zero<double>(atom);
  if (atom.type == forge_.Int) return number_or_zero<std::int32_t>(atom);
  if (atom.type == forge_.Long) return static_cast<double>(number_or_zero<std::int64_t>(atom));
  return std::nullopt;
}

std::optional<SetPath> Protocol::read_set_path(const LV2_Atom& atom) const noexcept {
  std::optional<Asset> asset;
  std::optional<std::string_view> path;
  read_object(atom, set_, [&](LV2_URID key, const LV2_Atom& value) {
    if (key == property_) asset = asset_in(value);
    if (key == value_ && (value.type == forge_.Path || value.type == forge_.String)) path = text_in(value);
  });
  return asset && path ? std::optional(SetPath{*asset, *path}) : std::nullopt;
}

std::optional<Transport> Protocol::read_transport(const LV2_Atom& atom) const noexcept {
  Transport transport;
  double speed = 0, bar = 0, beats_per_bar = 4, beat_unit = 4;
  std::optional<double> beat;
  const bool found = read_object(atom, time_position_, [&](LV2_URID key, const LV2_Atom& value) {
    const auto number = number_in(value);
    if (!number) return;
    if (key == tempo_) transport.quarters_per_minute = *number;
    if (key == speed_) speed = *number;
    if (key == bar_) bar = *number;
    if (key == bar_beat_) beat = number;
    if (key == beats_per_bar_) beats_per_bar = *number;
    if (key == beat_unit_ && *number > 0) beat_unit = *number;
  });
  if (beat && speed > 0) transport.position = (bar * beats_per_bar + *beat) * 4 / beat_unit;
  return found ? std::optional(transport) : std::nullopt;
}

std::optional<FileReport> Protocol::read_report(const LV2_Atom& atom) const {
  FileReport report;
  auto& knobs = report.info.knobs;
  const bool found = read_object(atom, report_, [&](LV2_URID key, const LV2_Atom& value) {
    if (key == property_) report.asset = asset_in(value).value_or(Asset::circuit);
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

std::optional<FileFault> Protocol::read_fault(const LV2_Atom& atom) const {
  FileFault fault;
  const bool found = read_object(atom, fault_, [&](LV2_URID key, const LV2_Atom& value) {
    if (key == property_) fault.asset = asset_in(value).value_or(Asset::circuit);
    if (key == path_) fault.path = text_in(value);
    if (key == cause_) fault.cause = text_in(value);
  });
  return found ? std::optional(fault) : std::nullopt;
}

}  // namespace reedbar::lv2
