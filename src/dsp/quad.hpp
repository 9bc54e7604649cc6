#pragma once

// For *_kernel.cpp files only: see dsp/isa.hpp.
#include <array>
#include <bit>
#include <cstring>

#include "dsp/simd.hpp"

namespace reedbar::dsp {
namespace {

/// Four doubles on any processor: one vector with AVX2, and else two. It is for feedback loops, whose lanes are the
/// parts of a circuit and not moments in time, and so must be moved about.
struct Quad {
  static constexpr int width = Doubles::size, count = 4 / width;
  using Part = double __attribute__((vector_size(sizeof(Doubles))));

  /// Makes each part by `make(index)`.
  template <class Make>
  [[gnu::always_inline]] static Quad by_parts(Make make) noexcept {
    Quad quad;
    quad.parts[0] = make(0);
    if constexpr (count == 2) quad.parts[count - 1] = make(1);
    return quad;
  }

  [[gnu::always_inline]] static Quad of(double a, double b, double c, double d) noexcept {
#if defined(__AVX2__)
    return {{Part{a, b, c, d}}};
#else
    return {{Part{a, b}, Part{c, d}}};
#endif
  }

  [[gnu::always_inline]] static Quad all(double value) noexcept { return of(value, value, value, value); }

  /// From the first four doubles of an object, or the four that start `offset` doubles into it.
  template <class Object>
  [[gnu::always_inline]] static Quad load(const Object& object, int offset = 0) noexcept {
    return by_parts([&](int part) {
      Part values;
      std::memcpy(&values, reinterpret_cast<const double*>(&object) + offset + part * width, sizeof values);
      return values;
    });
  }

  [[gnu::always_inline]] void store(double* to) const noexcept {
    std::bit_cast<Doubles>(parts[0]).store_unaligned(to);
    if constexpr (count == 2) std::bit_cast<Doubles>(parts[count - 1]).store_unaligned(to + width);
  }

  [[gnu::always_inline]] double operator[](int lane) const noexcept { return parts[lane / width][lane % width]; }

  /// That lane's value in all four.
  [[gnu::always_inline]] Quad spread(int lane) const noexcept { return all((*this)[lane]); }

  Part parts[count];
};

[[gnu::always_inline]] inline Quad operator+(const Quad& a, const Quad& b) noexcept {
  return Quad::by_parts([&](int i) { return a.parts[i] + b.parts[i]; });
}
[[gnu::always_inline]] inline Quad operator-(const Quad& a, const Quad& b) noexcept {
  return Quad::by_parts([&](int i) { return a.parts[i] - b.parts[i]; });
}
[[gnu::always_inline]] inline Quad operator*(const Quad& a, const Quad& b) noexcept {
  return Quad::by_parts([&](int i) { return a.parts[i] * b.parts[i]; });
}
[[gnu::always_inline]] inline Quad operator/(const Quad& a, const Quad& b) noexcept {
  return Quad::by_parts([&](int i) { return a.parts[i] / b.parts[i]; });
}

[[gnu::always_inline]] inline Quad max(const Quad& a, const Quad& b) noexcept {
  return Quad::by_parts([&](int i) {
    return std::bit_cast<Quad::Part>(
        xsimd::max(std::bit_cast<Doubles>(a.parts[i]), std::bit_cast<Doubles>(b.parts[i])));
  });
}
[[gnu::always_inline]] inline Quad min(const Quad& a, const Quad& b) noexcept {
  return Quad::by_parts([&](int i) {
    return std::bit_cast<Quad::Part>(
        xsimd::min(std::bit_cast<Doubles>(a.parts[i]), std::bit_cast<Doubles>(b.parts[i])));
  });
}

/// The bits that both have.
[[gnu::always_inline]] inline Quad operator&(const Quad& a, const Quad& b) noexcept {
  return Quad::by_parts([&](int i) {
    return std::bit_cast<Quad::Part>(std::bit_cast<Doubles>(a.parts[i]) & std::bit_cast<Doubles>(b.parts[i]));
  });
}

/// Lane j of result i is lane i of argument j.
[[gnu::always_inline]] inline std::array<Quad, 4> transposed(const Quad& a, const Quad& b, const Quad& c,
                                                             const Quad& d) noexcept {
#if defined(__AVX2__)
  const Quad::Part even_ab = __builtin_shufflevector(a.parts[0], b.parts[0], 0, 4, 2, 6);
  const Quad::Part odd_ab = __builtin_shufflevector(a.parts[0], b.parts[0], 1, 5, 3, 7);
  const Quad::Part even_cd = __builtin_shufflevector(c.parts[0], d.parts[0], 0, 4, 2, 6);
  const Quad::Part odd_cd = __builtin_shufflevector(c.parts[0], d.parts[0], 1, 5, 3, 7);
  return {Quad{{__builtin_shufflevector(even_ab, even_cd, 0, 1, 4, 5)}},
          Quad{{__builtin_shufflevector(odd_ab, odd_cd, 0, 1, 4, 5)}},
          Quad{{__builtin_shufflevector(even_ab, even_cd, 2, 3, 6, 7)}},
          Quad{{__builtin_shufflevector(odd_ab, odd_cd, 2, 3, 6, 7)}}};
#else
  return {Quad::of(a[0], b[0], c[0], d[0]), Quad::of(a[1], b[1], c[1], d[1]), Quad::of(a[2], b[2], c[2], d[2]),
          Quad::of(a[3], b[3], c[3], d[3])};
#endif
}

}  // namespace
}  // namespace reedbar::dsp
