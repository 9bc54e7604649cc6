#include "text/decode.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::text {
namespace {

using namespace std::string_view_literals;

constexpr char32_t replacement_character = 0xFFFD;

struct WideEncoding {
  std::size_t unit_bytes;
  bool big_endian;
};

void append_utf8(std::string& out, char32_t code) {
  if (code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) code = replacement_character;
  constexpr std::array<char32_t, 4> lead_bits{0x00, 0xC0, 0xE0, 0xF0};
  const int trailing = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  out += static_cast<char>(lead_bits[trailing] | code >> (6 * trailing));
  for (int i = trailing - 1; i >= 0; --i) out += static_cast<char>(0x80 | (code >> (6 * i) & 0x3F));
}

std::optional<WideEncoding> wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return WideEncoding{4, false};
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return WideEncoding{4, true};
  if (bytes.starts_with("\xFF\xFE")) return WideEncoding{2, false};
  if (bytes.starts_with("\xFE\xFF")) return WideEncoding{2, true};
  // Without a mark, UTF-16 shows as a zero beside each ASCII character.
  if (bytes.size() >= 4 && bytes[0] && !bytes[1] && bytes[2] && !bytes[3]) return WideEncoding{2, false};
  if (bytes.size() >= 4 && !bytes[0] && bytes[1] && !bytes[2] && bytes[3]) return WideEncoding{2, true};
  return std::nullopt;
}

std::string from_wide(std::string_view bytes, WideEncoding encoding) {
  const std::size_t width = encoding.unit_bytes;
  const std::size_t count = bytes.size() / width;
  const auto unit = [&](std::size_t index) {
    char32_t value = 0;
    for (std::size_t i = 0; i < width; ++i) {
      value = value << 8 | static_cast<unsigned char>(bytes[index * width + (encoding.big_endian ? i : width - 1 - i)]);
    }
    return value;
  };
  std::string out;
  for (std::size_t i = 0; i < count; ++i) {
    char32_t code = unit(i);
    const bool surrogate_pair = code >> 10 == 0x36 && i + 1 < count && unit(i + 1) >> 10 == 0x37;
    if (surrogate_pair) code = 0x10000 + ((code & 0x3FF) << 10 | (unit(++i) & 0x3FF));
    append_utf8(out, code);
  }
  return out;
}

// Character by character, since a UTF-8 file may have had a line pasted in from an older editor. Text in Windows-1252
// all but never spells UTF-8 by chance.
std::string from_utf8_or_windows_1252(std::string_view bytes) {
  constexpr std::u32string_view from_0x80 = U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  std::string out;
  while (!bytes.empty()) {
    const std::size_t length = utf8_character_length(bytes);
    out += bytes.substr(0, length);
    if (const auto byte = static_cast<unsigned char>(bytes[0]); length == 0) {
      append_utf8(out, byte < 0xA0 ? from_0x80[byte - 0x80] : byte);
    }
    bytes.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return out;
}

// Western languages never put four accented letters in a row, and have no use for these bytes, which start many
// Japanese characters. Cyrillic, Greek, Chinese and Korean words are runs of high bytes.
bool looks_western(std::string_view line) {
  if (line.find_first_of("\x81\x83\x8D\x8F\x90\x9D") != std::string_view::npos) return false;
  int run = 0;
  return std::ranges::none_of(line, [&](unsigned char byte) { return (run = byte > 0xA0 ? run + 1 : 0) == 4; });
}

std::string normalised(std::string_view text) {
  struct Rewrite {
    std::string_view from, to;
  };
  constexpr std::array rewrites{Rewrite{"\r\r\n", "\n"}, Rewrite{"\r\n", "\n"},  Rewrite{"\r", "\n"},
                                Rewrite{"\uFEFF", ""},   Rewrite{"\u00A0", " "}, Rewrite{"\u202F", " "}};
  if (text.ends_with('\x1A')) text.remove_suffix(1);  // DOS's end-of-file mark.
  std::string out;
  while (!text.empty()) {
    const auto* match =
        std::find_if(rewrites.begin(), rewrites.end(), [&](const Rewrite& r) { return text.starts_with(r.from); });
    out += match != rewrites.end() ? match->to : text.substr(0, 1);
    text.remove_prefix(match != rewrites.end() ? match->from.size() : 1);
  }
  return out;
}

}  // namespace

std::size_t utf8_character_length(std::string_view text) noexcept {
  if (text.empty()) return 0;
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return 1;
  const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return 0;
  char32_t code = lead & (0x7F >> length);
  for (std::size_t i = 1; i < length; ++i) {
    if ((text[i] & 0xC0) != 0x80) return 0;
    code = code << 6 | (text[i] & 0x3F);
  }
  constexpr std::array<char32_t, 5> smallest{0, 0, 0x80, 0x800, 0x10000};
  return code >= smallest[length] && code <= 0x10FFFF && code >> 11 != 0x1B ? length : 0;
}

bool is_utf8(std::string_view text) noexcept {
  while (const std::size_t length = utf8_character_length(text)) text.remove_prefix(length);
  return text.empty();
}

void refuse_other_code_pages(std::string_view bytes, const std::string& file, std::string_view comment_marks) {
  if (wide_encoding(bytes)) return;
  for (int number = 1; std::string_view line : split(bytes, bytes.find('\n') != std::string_view::npos ? '\n' : '\r')) {
    line = line.substr(0, line.find_first_of(comment_marks));
    if (!is_utf8(line) && !looks_western(line)) {
      throw InputError({file, number}, "this text is in a code page that cannot be told; save the file as UTF-8");
    }
    ++number;
  }
}

std::string decode(std::string_view bytes, const std::string& file) {
  const auto wide = wide_encoding(bytes);
  const std::string utf8 = wide ? from_wide(bytes, *wide) : from_utf8_or_windows_1252(bytes);
  if (utf8.find('\0') != std::string::npos) throw InputError({file}, "this is not a text file: it holds zero bytes");
  return normalised(utf8);
}

}  // namespace reedbar::text
