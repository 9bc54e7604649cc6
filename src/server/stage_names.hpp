#pragma once

namespace reedbar::stage {}

// The server exists to carry the stage's messages, so it uses the stage's names as its own.
namespace reedbar::server {
using namespace stage;
}
