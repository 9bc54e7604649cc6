#pragma once

#include <cstdint>

namespace reedbar::dsp {

/// WebAssembly has no such mode as DenormalGuard sets.
#if defined(__wasm__)
inline constexpr bool can_flush_denormals = false;
#else
inline constexpr bool can_flush_denormals = true;
#endif

/// Flushes denormal numbers to zero while it lives, then restores the host's mode. Decaying tails reach that range,
/// where arithmetic is many times slower, and several hosts leave flushing off.
class DenormalGuard {
 public:
  DenormalGuard() noexcept : host_mode_(mode()) {
    if (changes_mode()) set_mode(host_mode_ | flush_bits);
  }
  ~DenormalGuard() {
    if (changes_mode()) set_mode(host_mode_);
  }
  DenormalGuard(const DenormalGuard&) = delete;
  DenormalGuard& operator=(const DenormalGuard&) = delete;

 private:
#if defined(__x86_64__)
  using Mode = std::uint32_t;
  static constexpr Mode flush_bits = 0x8040;  // MXCSR: flush to zero, denormals are zero.
  static Mode mode() noexcept { return __builtin_ia32_stmxcsr(); }
  static void set_mode(Mode bits) noexcept { asm volatile("ldmxcsr %0" : : "m"(bits) : "memory"); }
#elif defined(__aarch64__)
  using Mode = std::uint64_t;
  static constexpr Mode flush_bits = Mode{1} << 24;  // FPCR: flush to zero.
  static Mode mode() noexcept {
    Mode bits = 0;
    asm volatile("mrs %0, fpcr" : "=r"(bits));
    return bits;
  }
  static void set_mode(Mode bits) noexcept { asm volatile("msr fpcr, %0" : : "r"(bits) : "memory"); }
#elif defined(__wasm__)
  using Mode = std::uint32_t;
  static constexpr Mode flush_bits = 0;
  static Mode mode() noexcept { return 0; }
  static void set_mode(Mode /*bits*/) noexcept {}
#else
#error "Reedbar needs x86-64 or aarch64; on a Raspberry Pi, use the 64-bit system"
#endif

  bool changes_mode() const noexcept { return (host_mode_ & flush_bits) != flush_bits; }

  Mode host_mode_;
};

}  // namespace reedbar::dsp
