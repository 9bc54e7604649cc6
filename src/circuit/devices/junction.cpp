#include "circuit/devices/junction.hpp"

#include <type_traits>

#include "circuit/koren.hpp"

namespace reedbar::circuit {

decltype(Junction::log_omega_table) Junction::log_omega_table = []() noexcept {
  std::remove_const_t<decltype(log_omega_table)> table{};
  for (std::size_t i = 0; i < table.size(); ++i) {
    table[i] = static_cast<float>(std::log(wright_omega(table_start + static_cast<double>(i) / table_density)));
  }
  return table;
}();

}  // namespace reedbar::circuit
