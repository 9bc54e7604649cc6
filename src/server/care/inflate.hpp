#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace reedbar::server {

/// A formats::Inflate.
std::optional<std::string> inflate_with_zlib(std::string_view packed, std::size_t size);

}  // namespace reedbar::server
