#include "stage/upload.hpp"

#include <fmt/core.h>

#include <memory>
#include <optional>

#include "circuit/netlist/bundle.hpp"
#include "patch/patch.hpp"
#include "stage/user_folder.hpp"
#include "text/decode.hpp"
#include "text/file_name.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::stage {
namespace {

constexpr std::string_view included_extensions = ".lib .sub .mod .inc";  // What SPICE decks include.
constexpr std::size_t most_files_in_a_folder = 4 * UserFolder::max_files;
constexpr double trial_rate = 48000;

struct UploadKind {
  Asset asset;
  std::string extension;
  std::size_t max_bytes;
  bool is_included = false;  // Part of a netlist, and nothing by itself.
};

UploadKind kind_of_upload(const std::string& name) {
  for (const Asset asset : all_assets) {
    const std::string extension(text::extension_among(name, extensions_of(asset)));
    if (!extension.empty()) return {asset, extension, asset_info(asset).max_bytes};
  }
  const std::string extension(text::extension_among(name, included_extensions));
  if (!extension.empty()) return {Asset::circuit, extension, circuit::max_included_bytes, true};
  throw text::InputError({name}, fmt::format("the rig takes netlists ({} {}), voicings (.toml), scales (.scl .kbm) "
                                             "and impulse responses (.wav)",
                                             extensions_of(Asset::circuit), included_extensions));
}

/// Prepares it as the rig would, but for nobody to hear.
void try_to_play(Asset asset, const patch::AssetFile& file, const patch::AssetFile& scale) {
  patch::Patch trial;
  trial.assets[Asset::scale] = scale;
  trial.assets[asset] = file;
  patch::prepare(trial, {}, {trial_rate});
}

patch::AssetFile named_bytes(std::string name, std::string bytes) {
  return {std::move(name), std::make_shared<const std::string>(std::move(bytes))};
}

/// `old` may have another extension or letter case than the file that takes its place.
void write_keeping(Host& host, const std::string& folder, const std::string& name, std::string_view bytes,
                   const std::optional<std::string>& old) {
  if (old) {
    const std::string kept = fmt::format("{}/{}/{}", host.state_folder(), replaced_folder, text::file_name(folder));
    host.write(kept, text::file_name(*old), host.read(*old, host.stamp(*old).value_or(FileStamp{}).bytes));
  }
  host.write(folder, name, bytes);
  if (old && text::file_name(*old) != name) host.remove(*old);
}

}  // namespace

void admit_upload(const std::string& name, std::size_t size) {
  const UploadKind kind = kind_of_upload(name);
  require_name(name.substr(0, name.size() - kind.extension.size()));
  if (size > kind.max_bytes) {
    const bool in_mib = kind.max_bytes >= (1U << 20U);
    throw text::InputError({name}, fmt::format("it is larger than the limit of {} {}",
                                               kind.max_bytes >> (in_mib ? 20U : 10U), in_mib ? "MiB" : "KiB"));
  }
}

std::string store_upload(Host& host, const std::string& name, const std::string& bytes) {
  admit_upload(name, bytes.size());
  const UploadKind kind = kind_of_upload(name);
  const std::string noun(asset_info(kind.asset).noun);
  const bool is_mapping = kind.asset == Asset::mapping, is_listed = !is_mapping && !kind.is_included;
  UserFolder folder(host, noun, extensions_of(is_mapping ? Asset::scale : kind.asset));
  std::string stem = require_name(name.substr(0, name.size() - kind.extension.size()));
  const UserFolder::Entry* namesake = kind.is_included ? nullptr : folder.find(stem);
  if (namesake != nullptr) stem = namesake->name;
  // A deck names what it includes letter for letter.
  const std::string file_name = kind.is_included ? require_name(name) : stem + kind.extension;
  const std::string path = folder.path() + '/' + file_name;

  if (kind.is_included) {
    text::decode(bytes, name);
  } else if (is_mapping) {
    if (namesake == nullptr) throw text::InputError({name}, "upload the .scl file of the same name first");
    const std::string scale = host.read(namesake->file, asset_info(Asset::scale).max_bytes);
    try_to_play(kind.asset, named_bytes(name, bytes), named_bytes(text::file_name(namesake->file), scale));
  } else {
    const bool is_netlist = slot_of(kind.asset) != nullptr;
    try_to_play(kind.asset, named_bytes(name, is_netlist ? patch::with_includes(bytes, path, host) : bytes), {});
  }

  std::optional<std::string> old;
  if (host.stamp(path)) old = path;
  if (is_listed && namesake != nullptr) old = namesake->file;
  const bool is_full = (is_listed && folder.entries().size() >= UserFolder::max_files) ||
                       host.list(folder.path(), most_files_in_a_folder).size() >= most_files_in_a_folder;
  if (!old && is_full) throw text::InputError({name}, fmt::format("the folder of {}s is full; delete one", noun));
  write_keeping(host, folder.path(), file_name, bytes, old);
  return fmt::format("{} is among your {}s{}.", text::in_quotes(is_listed ? stem : file_name), noun,
                     old ? ", in place of the old one" : "");
}

}  // namespace reedbar::stage
