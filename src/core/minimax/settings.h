// What a minimax fit minimises, and how. Equation numbers in this folder are those of
// Manisera and Mazzali, "A Nonlinear Least Squares Solution of a Minimax Estimation
// Problem for Stationary Time Series".
#ifndef ARMALS_CORE_MINIMAX_SETTINGS_H_
#define ARMALS_CORE_MINIMAX_SETTINGS_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "core/types.h"

namespace armals {

enum class MinimaxMethod : std::uint8_t { kExact, kFinls, kWnls, kGrid };

// A user's grid has `axes` or `points`, over the free coefficients in the data's units.
struct GridSettings {
  std::vector<Vector> axes;
  Matrix points;                    // one in each row
  std::optional<Index> resolution;  // values on each axis of a grid that is built
  int threads = 1;
};

struct MinimaxSettings {
  double k = 0.1;  // below one a share of the residuals, else their number, or infinite
  double power = 2;
  double negative_cost = 1;
  double positive_cost = 1;
  MinimaxMethod method = MinimaxMethod::kExact;
  GridSettings grid;
};

}  // namespace armals

#endif  // ARMALS_CORE_MINIMAX_SETTINGS_H_
