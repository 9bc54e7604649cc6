#pragma once

namespace reedbar::test {

/// How often this thread has allocated or freed memory so far, in any library.
long heap_call_count() noexcept;

/// How often `work` allocates or frees memory.
template <class Work>
long heap_calls_in(Work&& work) {
  const long before = heap_call_count();
  work();
  return heap_call_count() - before;
}

}  // namespace reedbar::test
