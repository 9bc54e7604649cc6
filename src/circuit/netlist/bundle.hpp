#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace reedbar::circuit {

/// Of all the files that one netlist includes, before what it does not use is left out.
inline constexpr std::size_t max_included_bytes = 4 << 20;

/// The bytes of a file, or nothing if there is none. The name counts from the netlist's folder, has forward slashes,
/// and never leads out of it; following links is the reader's affair. It may throw text::InputError.
using IncludeReader = std::function<std::optional<std::string>(const std::string& relative_name)>;

/// The netlist with the subcircuits and models that it uses from its .include and .lib files written into it, so that
/// it needs nothing else. read_netlist() still names the original file and line in its messages. A netlist that
/// includes nothing comes back byte for byte. Throws text::InputError.
std::string bundle_netlist(std::string_view bytes, const std::string& file, const IncludeReader& read);

}  // namespace reedbar::circuit
