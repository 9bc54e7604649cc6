#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

// ZIP archives, as PKWARE's APPNOTE has them: phones open these, and each file carries a checksum.
namespace reedbar::formats {

struct ZipEntry {
  std::string path;  // As the archive has it, so it may be anything. That of a folder ends in a slash.
  std::string bytes;

  bool operator==(const ZipEntry&) const = default;
};

struct ZipLimits {
  std::size_t entries;
  std::size_t unpacked_bytes;  // Of all entries together.
};

/// Undoes deflate, or gives nothing unless that makes exactly `size` bytes. The host brings it.
using Inflate = std::optional<std::string> (*)(std::string_view packed, std::size_t size);

/// Without compression or dates, so the same files give the same bytes. For under 65,535 entries and 4 GiB.
std::string format_zip(std::span<const ZipEntry> entries);

/// If `inflate` is null, a compressed entry is refused. Throws text::InputError with the cause.
std::vector<ZipEntry> parse_zip(std::string_view bytes, const std::string& file, ZipLimits limits, Inflate inflate);

}  // namespace reedbar::formats
