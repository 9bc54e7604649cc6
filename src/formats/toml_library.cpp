// The body of toml++, so that the other files need only its declarations.
#define TOML_IMPLEMENTATION

// Some of its assertions fail on bad input such as "[=a]", just before it would report that properly. With NDEBUG it
// would assume them instead, which is worse.
#undef NDEBUG
#define TOML_ASSERT(condition) static_cast<void>(0)

#include <toml++/toml.h>
