#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace reedbar::text {

/// The limit for a preset, a voicing, a scale, a configuration or a saved state.
inline constexpr std::size_t max_document_bytes = 256 << 10;

/// Turns a text file's bytes into UTF-8 with LF line ends and no byte-order mark. Takes UTF-8, UTF-16 and UTF-32
/// in either byte order, and Windows-1252 (so Latin-1 too), alone or among UTF-8. No-break spaces become plain ones.
/// Throws InputError, naming `file`, if the bytes are not text.
std::string decode(std::string_view bytes, const std::string& file);

/// For files whose names and titles matter. Throws InputError at the first line that decode() would garble, since it
/// is in neither Unicode nor Windows-1252. What follows one of the `comment_marks` does no harm.
void refuse_other_code_pages(std::string_view bytes, const std::string& file, std::string_view comment_marks);

/// The length of the well-formed UTF-8 character that `text` starts with, or 0 if there is none.
std::size_t utf8_character_length(std::string_view text) noexcept;

bool is_utf8(std::string_view text) noexcept;

}  // namespace reedbar::text
