#pragma once

// What the unrolled solvers and the general one share. For kernel files only: see dsp/isa.hpp.
#include <array>

#include "circuit/model/model.hpp"
#include "circuit/solver/jacobian.hpp"

namespace reedbar::circuit {
namespace {

template <int Size>
struct alignas(Size == 0 ? 32 : 8) Values : std::array<double, Size == 0 ? max_group_ports : Size> {};

/// The currents on the tangents after the last step. They satisfy the linear network exactly.
template <int Size>
[[gnu::always_inline]] inline void finish(Group& group, const Values<Size>& step) noexcept {
  for (int i = 0; i < size_of<Size>(group); ++i) {
    const Tangent& tangent = group.tangents[i];
    double amperes = tangent.amperes + tangent.siemens * step[i];
    if constexpr (Size != 1) amperes += tangent.partner_siemens * step[group.members[i].partner];
    group.amperes[i] = amperes;
  }
}

template <int Size>
[[gnu::always_inline]] inline void gather(const Group& group, const double* all_ports, Values<Size>& own) noexcept {
  for (int i = 0; i < size_of<Size>(group); ++i) own[i] = all_ports[group.members[i].index];
}

inline void start_from(Group& group, const double* last_volts) noexcept {
  for (int i = 0; i < group.size; ++i) group.tangents[i].volts = last_volts[group.members[i].index];
}

}  // namespace
}  // namespace reedbar::circuit
