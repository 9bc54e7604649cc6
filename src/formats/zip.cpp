#include "formats/zip.hpp"

#include <fmt/core.h>

#include <array>
#include <utility>

#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::formats {
namespace {

// An archive is each file behind a local header, then a directory of them all, then an end record.
constexpr std::string_view zip_local_mark = "PK\3\4", zip_directory_mark = "PK\1\2", zip_end_mark = "PK\5\6";
constexpr std::size_t zip_local_bytes = 30, zip_directory_bytes = 46, zip_end_bytes = 22;
constexpr unsigned zip_stored = 0, zip_deflated = 8;
constexpr unsigned zip_encrypted_flag = 1, zip_utf8_flag = 1U << 11U;
constexpr unsigned zip_version = 20, zip_made_on_unix = 3;
constexpr unsigned zip_first_date = (1U << 5U) | 1U;  // 1 January 1980: a Pi's clock is often wrong.
constexpr unsigned unix_type_mask = 0170000, unix_file = 0100000, unix_folder = 0040000;

constexpr auto crc_table = [] {
  constexpr std::uint32_t reversed_polynomial = 0xEDB88320;
  std::array<std::uint32_t, 256> table{};
  for (std::uint32_t byte = 0; byte < table.size(); ++byte) {
    table[byte] = byte;
    for (int bit = 0; bit < 8; ++bit) table[byte] = (table[byte] >> 1U) ^ ((table[byte] & 1U) * reversed_polynomial);
  }
  return table;
}();

std::uint32_t zip_checksum(std::string_view bytes) {
  std::uint32_t crc = ~0U;
  for (const unsigned char byte : bytes) crc = crc_table[(crc ^ byte) & 0xFFU] ^ (crc >> 8U);
  return ~crc;
}

/// Each field is a value and its width in bytes, and goes in with its low byte first.
std::string zip_fields(std::initializer_list<std::pair<std::size_t, int>> fields) {
  std::string bytes;
  for (const auto& [value, width] : fields) {
    for (int i = 0; i < width; ++i) bytes += static_cast<char>(value >> (8 * i));
  }
  return bytes;
}

std::size_t zip_field(std::string_view record, std::size_t at, std::size_t width) {
  std::size_t value = 0;
  while (width-- > 0) value = (value << 8U) | static_cast<unsigned char>(record[at + width]);
  return value;
}

class ZipReader {
 public:
  ZipReader(std::string_view bytes, std::string file, ZipLimits limits, Inflate inflate)
      : bytes_(bytes), file_(std::move(file)), limits_(limits), inflate_(inflate) {}

  std::vector<ZipEntry> read() {
    const std::string_view end = end_record();
    const std::size_t count = zip_field(end, 10, 2), first = zip_field(end, 16, 4);
    if (first == UINT32_MAX) fail_zip64();
    if (count > limits_.entries) fail(fmt::format("it holds more than {} files", limits_.entries));
    std::vector<ZipEntry> entries;
    std::size_t at = first;
    while (entries.size() < count) {
      const std::string_view header = record(at, zip_directory_bytes, zip_directory_mark);
      const std::string_view path = part(at + header.size(), zip_field(header, 28, 2));
      entries.push_back({std::string(path), content(header, path)});
      at += header.size() + path.size() + zip_field(header, 30, 2) + zip_field(header, 32, 2);
    }
    if (at - first != zip_field(end, 12, 4)) fail_damaged();
    return entries;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { throw text::InputError({file_}, cause); }
  [[noreturn]] void fail_damaged() const { fail("it is damaged: its list of files does not match what it holds"); }
  [[noreturn]] void fail_zip64() const { fail("it is a ZIP64 archive, which is not read; pack it as a plain ZIP"); }

  std::string_view part(std::size_t at, std::size_t size) const {
    if (at > bytes_.size() || size > bytes_.size() - at) fail_damaged();
    return bytes_.substr(at, size);
  }

  std::string_view record(std::size_t at, std::size_t size, std::string_view mark) const {
    if (!part(at, size).starts_with(mark)) fail_damaged();
    return part(at, size);
  }

  // Only a comment, whose length it gives, may follow it. A file inside may well be an archive with such a record.
  std::string_view end_record() const {
    for (std::size_t comment = 0; comment <= UINT16_MAX && comment + zip_end_bytes <= bytes_.size(); ++comment) {
      const std::string_view end = bytes_.substr(bytes_.size() - comment - zip_end_bytes, zip_end_bytes);
      if (end.starts_with(zip_end_mark) && zip_field(end, 20, 2) == comment) return end;
    }
    fail(bytes_.starts_with(zip_local_mark) ? "it is damaged: its end is missing" : "it is not a ZIP archive");
  }

  std::string content(std::string_view header, std::string_view path) {
    const std::string name = text::in_quotes(path);
    const std::size_t method = zip_field(header, 10, 2), size = zip_field(header, 24, 4);
    const std::size_t type =
        zip_field(header, 5, 1) == zip_made_on_unix ? zip_field(header, 40, 2) & unix_type_mask : 0;
    if (type != 0 && type != unix_file && type != unix_folder) fail(name + " is a link or a device, not a file");
    if ((zip_field(header, 8, 2) & zip_encrypted_flag) != 0) fail(name + " is encrypted");
    if (method != zip_stored && (method != zip_deflated || inflate_ == nullptr)) {
      fail(name + " is compressed in a way that cannot be read here");
    }
    if (size == UINT32_MAX) fail_zip64();
    if (size > limits_.unpacked_bytes - unpacked_bytes_) {
      fail(fmt::format("unpacked, it is larger than the limit of {} MiB", limits_.unpacked_bytes >> 20U));
    }
    unpacked_bytes_ += size;
    const std::string_view packed = packed_bytes(header, path);
    auto unpacked = method == zip_stored ? std::optional(std::string(packed)) : inflate_(packed, size);
    if (!unpacked || unpacked->size() != size || zip_checksum(*unpacked) != zip_field(header, 16, 4)) {
      fail("it is damaged: " + name + " does not match its checksum");
    }
    return *std::move(unpacked);
  }

  std::string_view packed_bytes(std::string_view header, std::string_view path) {
    const std::size_t at = zip_field(header, 42, 4), size = zip_field(header, 20, 4);
    const std::string_view local = record(at, zip_local_bytes, zip_local_mark);
    // No checksum covers a name, but it is there twice.
    if (part(at + local.size(), zip_field(local, 26, 2)) != path) fail_damaged();
    // Entries that shared their bytes could make a small archive take long.
    if (size > bytes_.size() - packed_bytes_) fail_damaged();
    packed_bytes_ += size;
    return part(at + local.size() + path.size() + zip_field(local, 28, 2), size);
  }

  std::string_view bytes_;
  std::string file_;
  ZipLimits limits_;
  Inflate inflate_;
  std::size_t packed_bytes_ = 0, unpacked_bytes_ = 0;
};

}  // namespace

std::string format_zip(std::span<const ZipEntry> entries) {
  std::string archive, directory;
  for (const auto& [path, bytes] : entries) {
    const std::string common =
        zip_fields({{zip_version, 2}, {zip_utf8_flag, 2}, {zip_stored, 2}, {0, 2}, {zip_first_date, 2}}) +
        zip_fields({{zip_checksum(bytes), 4}, {bytes.size(), 4}, {bytes.size(), 4}, {path.size(), 2}, {0, 2}});
    directory.append(zip_directory_mark).append(zip_fields({{zip_version, 1}, {zip_made_on_unix, 1}})).append(common);
    directory.append(zip_fields({{0, 8}, {unix_file | 0644U, 2}, {archive.size(), 4}})).append(path);
    archive.append(zip_local_mark).append(common).append(path).append(bytes);
  }
  const std::size_t count = entries.size();
  const std::string end =
      zip_fields({{0, 4}, {count, 2}, {count, 2}, {directory.size(), 4}, {archive.size(), 4}, {0, 2}});
  archive.append(directory).append(zip_end_mark).append(end);
  return archive;
}

std::vector<ZipEntry> parse_zip(std::string_view bytes, const std::string& file, ZipLimits limits, Inflate inflate) {
  return ZipReader(bytes, file, limits, inflate).read();
}

}  // namespace reedbar::formats
