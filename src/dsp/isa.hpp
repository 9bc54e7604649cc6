#pragma once

// Vector code is written once, in a *_kernel.cpp file that the build compiles for each instruction set:
//
//   template <dsp::Isa> void mix(Block&) noexcept;                       // in the header
//   template <> void mix<dsp::compiled_isa>(Block& block) noexcept {…}   // in the kernel, with dsp/simd.hpp
//   auto* const kernel = REEDBAR_KERNEL(mix, dsp::best_isa());           // in the caller
//
// All else in a kernel file belongs in an unnamed namespace: the linker keeps one copy of a shared inline function,
// and an AVX2 copy would crash an older processor.
namespace reedbar::dsp {

/// The baseline is SSE2 on x86-64, NEON on aarch64, and 128-bit SIMD in WebAssembly.
enum class Isa { baseline, avx2 };

#if defined(__x86_64__)
inline constexpr Isa widest_isa = Isa::avx2;
#else
inline constexpr Isa widest_isa = Isa::baseline;
#endif

/// The widest that this processor can run.
Isa best_isa() noexcept;
const char* isa_name(Isa isa) noexcept;

}  // namespace reedbar::dsp

// NOLINTBEGIN(bugprone-macro-parentheses): a template's name cannot be put in parentheses.
#define REEDBAR_KERNEL(function, isa)                                                \
  ((isa) == ::reedbar::dsp::Isa::baseline ? &function<::reedbar::dsp::Isa::baseline> \
                                          : &function<::reedbar::dsp::widest_isa>)
// NOLINTEND(bugprone-macro-parentheses)
