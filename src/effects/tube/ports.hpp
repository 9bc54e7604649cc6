#pragma once

namespace reedbar::effects::tube {

/// A quantity at a triode's two ports: grid to cathode, and plate to cathode.
struct alignas(16) Ports {
  double grid = 0;
  double plate = 0;
};

constexpr Ports operator+(const Ports& a, const Ports& b) noexcept { return {a.grid + b.grid, a.plate + b.plate}; }
constexpr Ports operator-(const Ports& a, const Ports& b) noexcept { return {a.grid - b.grid, a.plate - b.plate}; }
constexpr Ports operator*(double scale, const Ports& a) noexcept { return {scale * a.grid, scale * a.plate}; }

/// A linear map between the ports, by its columns.
struct PortMatrix {
  Ports from_grid;
  Ports from_plate;
};

constexpr Ports operator*(const PortMatrix& map, const Ports& a) noexcept {
  return a.grid * map.from_grid + a.plate * map.from_plate;
}

constexpr PortMatrix operator*(const PortMatrix& a, const PortMatrix& b) noexcept {
  return {a * b.from_grid, a * b.from_plate};
}

constexpr PortMatrix operator+(const PortMatrix& a, const PortMatrix& b) noexcept {
  return {a.from_grid + b.from_grid, a.from_plate + b.from_plate};
}

constexpr PortMatrix diagonal(double grid, double plate) noexcept { return {{grid, 0}, {0, plate}}; }

constexpr PortMatrix inverse(const PortMatrix& map) noexcept {
  const double scale = 1 / (map.from_grid.grid * map.from_plate.plate - map.from_plate.grid * map.from_grid.plate);
  return {scale * Ports{map.from_plate.plate, -map.from_grid.plate},
          scale * Ports{-map.from_plate.grid, map.from_grid.grid}};
}

}  // namespace reedbar::effects::tube
