#include <unistd.h>

// Preloaded in place of libjack's, which now and then does just this after its server has died.
extern "C" [[gnu::visibility("default")]] int jack_client_close(void* /*client*/) {
  for (;;) ::pause();
}
