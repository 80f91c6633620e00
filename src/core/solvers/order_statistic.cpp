#include "core/solvers/order_statistic.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace armals {
namespace {

constexpr Index kLeastToSample = 1000;

double select(std::vector<double>& values, Index count, Index k) {
  const auto begin = values.begin();
  std::nth_element(begin, begin + k - 1, begin + count, std::greater<>());
  return values[k - 1];
}

}  // namespace

// As in Floyd and Rivest's algorithm, a sample brackets the answer, and one pass without
// branches leaves few values to partition. A bracket that misses costs only time.
double kth_largest(const Vector& values, Index k, std::vector<double>& workspace) {
  const Index n = values.size();
  workspace.resize(n);
  if (n >= kLeastToSample) {
    const Index stride = static_cast<Index>(std::cbrt(static_cast<double>(n))) | 1;
    const Index drawn = n / stride;
    for (Index j = 0; j < drawn; ++j) workspace[j] = values[j * stride];
    const Index rank = k / stride;
    const Index tail = std::min(k, n - k) / stride + 1;
    const Index margin = 2 + static_cast<Index>(3 * std::sqrt(static_cast<double>(tail)));
    const double high =
        rank > margin ? select(workspace, drawn, rank - margin) : kInfinity;
    const double low =
        rank + margin < drawn ? select(workspace, drawn, rank + margin) : -kInfinity;
    Index above = 0;
    Index between = 0;
    for (Index t = 0; t < n; ++t) {
      const double value = values[t];
      const auto is_above = static_cast<Index>(value > high);
      workspace[between] = value;
      between += static_cast<Index>(value >= low) - is_above;
      above += is_above;
    }
    if (above < k && k <= above + between) return select(workspace, between, k - above);
  }
  std::copy_n(values.data(), n, workspace.begin());
  return select(workspace, n, k);
}

}  // namespace armals
