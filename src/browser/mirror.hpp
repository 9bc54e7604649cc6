#pragma once

#include <cstddef>
#include <functional>
#include <span>

// A page that is served without special headers cannot share memory between threads. So the worker and the worklet
// each run this module in a memory of their own, and the worker copies what it has made to the same addresses in the
// worklet's. There every pointer holds, virtual functions included, and nothing has to be compiled or allocated.
//
// This is safe while the worker frees nothing that the worklet still uses: see Loan.
namespace reedbar::browser::mirror {

/// Gives each stretch of memory that has been allocated since the last call and is still in use, and each static
/// variable that has changed. What `copy` itself allocates may be given now or next time.
void take_news(const std::function<void(std::span<const std::byte>)>& copy);

/// Memory that is never given, and never freed: each side has its own contents there.
std::byte* allocate_apart(std::size_t bytes);

/// For the worklet, whose heap is the worker's to manage. From now on an allocation or a release is a trap.
void forbid_allocation() noexcept;

}  // namespace reedbar::browser::mirror
