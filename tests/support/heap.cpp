#include "support/heap.hpp"

#include <cstddef>

namespace {
thread_local long calls = 0;
}

long reedbar::test::heap_call_count() noexcept { return calls; }

#pragma GCC visibility push(default)
extern "C" {
#ifdef REEDBAR_SANITIZED

// The sanitizers own the allocator, and call these.
void __sanitizer_malloc_hook(const volatile void*, std::size_t) { ++calls; }
void __sanitizer_free_hook(const volatile void*) { ++calls; }

#else

void* __libc_malloc(std::size_t);
void* __libc_calloc(std::size_t, std::size_t);
void* __libc_realloc(void*, std::size_t);
void* __libc_memalign(std::size_t, std::size_t);
void __libc_free(void*);

void* malloc(std::size_t size) { return ++calls, __libc_malloc(size); }
void* calloc(std::size_t count, std::size_t size) { return ++calls, __libc_calloc(count, size); }
void* realloc(void* block, std::size_t size) { return ++calls, __libc_realloc(block, size); }
void* aligned_alloc(std::size_t alignment, std::size_t size) { return ++calls, __libc_memalign(alignment, size); }
void free(void* block) {
  if (block != nullptr) ++calls;
  __libc_free(block);
}

#endif
}
#pragma GCC visibility pop
