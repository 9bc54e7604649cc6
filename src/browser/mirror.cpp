#include "browser/mirror.hpp"

#include <emscripten/heap.h>
#include <malloc.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <utility>

// The linker's bounds of the static data.
extern "C" std::byte __global_base, __data_end;

namespace reedbar::browser::mirror {
namespace {

// The allocator's blocks start at multiples of this, so no two share a granule.
constexpr std::size_t granule_bytes = 8;
constexpr std::size_t most_memory_bytes = std::size_t{1} << 30U;  // As meson.build has it.
constexpr std::size_t word_bits = 64;

std::uint64_t* news_bits = nullptr;  // One for each granule of memory.
std::byte* statics_as_given = nullptr;

// It fills a granule, so no change of a neighbour in the worker can overwrite it in the worklet.
std::uint64_t allocation_is_forbidden = 0;

void mark(const void* start, std::size_t bytes, bool is_news) noexcept {
  constexpr std::size_t bitmap_bytes = most_memory_bytes / granule_bytes / 8;
  if (news_bits == nullptr) {
    news_bits = static_cast<std::uint64_t*>(std::memset(emscripten_builtin_malloc(bitmap_bytes), 0, bitmap_bytes));
  }
  const auto address = reinterpret_cast<std::uintptr_t>(start);
  const std::size_t end = (address + bytes + granule_bytes - 1) / granule_bytes;
  for (std::size_t granule = address / granule_bytes; granule < end;) {
    const std::size_t count = std::min(end - granule, word_bits - granule % word_bits);
    const std::uint64_t bits = ~std::uint64_t{0} >> (word_bits - count) << (granule % word_bits);
    std::uint64_t& word = news_bits[granule / word_bits];
    word = is_news ? word | bits : word & ~bits;
    granule += count;
  }
}

void* allocate(std::size_t alignment, std::size_t bytes) noexcept {
  if (allocation_is_forbidden != 0) __builtin_trap();
  void* block = emscripten_builtin_memalign(alignment, bytes);
  if (block != nullptr) mark(block, malloc_usable_size(block), true);
  return block;
}

void release(void* block) noexcept {
  if (block == nullptr) return;
  if (allocation_is_forbidden != 0) __builtin_trap();
  mark(block, malloc_usable_size(block), false);
  emscripten_builtin_free(block);
}

// A table that is made at its first use may be one that a part points to.
void mark_changed_statics() {
  const std::size_t bytes =
      reinterpret_cast<std::uintptr_t>(&__data_end) - reinterpret_cast<std::uintptr_t>(&__global_base);
  const bool is_first = statics_as_given == nullptr;
  if (is_first) statics_as_given = allocate_apart(bytes);
  for (std::size_t at = 0; at < bytes; at += granule_bytes) {
    const std::byte* now = &__global_base + at;
    const std::size_t length = std::min(granule_bytes, bytes - at);
    if (!is_first && std::memcmp(now, statics_as_given + at, length) == 0) continue;
    std::memcpy(statics_as_given + at, now, length);
    mark(now, length, true);
  }
}

bool is_news(std::size_t granule) { return (news_bits[granule / word_bits] >> (granule % word_bits) & 1U) != 0; }

}  // namespace

void take_news(const std::function<void(std::span<const std::byte>)>& copy) {
  mark_changed_statics();
  const std::size_t granules = emscripten_get_heap_size() / granule_bytes;
  for (std::size_t first = 0; first < granules;) {
    if (!is_news(first)) {
      first += news_bits[first / word_bits] == 0 ? word_bits - first % word_bits : 1;
      continue;
    }
    std::size_t end = first;
    while (end < granules && is_news(end)) ++end;
    const std::span stretch(reinterpret_cast<const std::byte*>(first * granule_bytes), (end - first) * granule_bytes);
    mark(stretch.data(), stretch.size(), false);
    copy(stretch);
    first = end;
  }
}

std::byte* allocate_apart(std::size_t bytes) { return static_cast<std::byte*>(emscripten_builtin_malloc(bytes)); }

void forbid_allocation() noexcept { allocation_is_forbidden = 1; }

}  // namespace reedbar::browser::mirror

// These take the place of the C library's, and so lie under `new` too.
extern "C" {

namespace mirror = reedbar::browser::mirror;

void* malloc(std::size_t bytes) { return mirror::allocate(mirror::granule_bytes, bytes); }
void* memalign(std::size_t alignment, std::size_t bytes) { return mirror::allocate(alignment, bytes); }
void* aligned_alloc(std::size_t alignment, std::size_t bytes) { return mirror::allocate(alignment, bytes); }
void free(void* block) { mirror::release(block); }

int posix_memalign(void** block, std::size_t alignment, std::size_t bytes) {
  *block = mirror::allocate(alignment, bytes);
  return *block != nullptr ? 0 : ENOMEM;
}

void* calloc(std::size_t count, std::size_t size) {
  std::size_t bytes = 0;
  void* block = __builtin_mul_overflow(count, size, &bytes) ? nullptr : mirror::allocate(mirror::granule_bytes, bytes);
  return block != nullptr ? std::memset(block, 0, bytes) : nullptr;
}

void* realloc(void* old, std::size_t bytes) {
  void* block = mirror::allocate(mirror::granule_bytes, bytes);
  if (block == nullptr || old == nullptr) return block;
  std::memcpy(block, old, std::min(bytes, malloc_usable_size(old)));
  mirror::release(old);
  return block;
}
}
