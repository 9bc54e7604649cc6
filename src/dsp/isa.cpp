#include "dsp/isa.hpp"

namespace reedbar::dsp {

Isa best_isa() noexcept {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return Isa::avx2;
#endif
  return Isa::baseline;
}

const char* isa_name(Isa isa) noexcept {
  if (isa == Isa::avx2) return "AVX2";
#if defined(__x86_64__)
  return "SSE2";
#elif defined(__wasm__)
  return "WebAssembly SIMD";
#else
  return "NEON";
#endif
}

}  // namespace reedbar::dsp
