#pragma once

namespace reedbar::piano {

/// What makes one piano differ from another: plain, copyable data that `reedbar calibrate` fits to recordings.
struct Voicing {};

const Voicing& factory_voicing() noexcept;

}  // namespace reedbar::piano
