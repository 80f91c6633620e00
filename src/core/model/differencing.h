// Differencing across gaps. Differenced time t is observation t + d + sD.
#ifndef ARMALS_CORE_MODEL_DIFFERENCING_H_
#define ARMALS_CORE_MODEL_DIFFERENCING_H_

#include <vector>

#include "core/kernels/kernels.h"
#include "core/model/polynomial.h"
#include "core/types.h"

namespace armals {

// Each gap gets a placeholder, and the likelihood treats its distance from the true
// value as unknown. The placeholder makes the difference zero, so that whatever
// differencing removes from a whole series it also removes from one with gaps. An
// early gap, among the first d + sD values, has a negative time and no difference.
class Differencing {
 public:
  // `gaps` holds ascending differenced times, and `size` counts the differences.
  Differencing(const Orders& orders, std::vector<Index> gaps, Index size);

  Index size() const { return size_; }
  Index degree() const { return terms_.back().lag; }
  const std::vector<LagTerm<double>>& terms() const { return terms_; }
  const std::vector<Index>& gaps() const { return gaps_; }
  Index early_gaps() const { return early_gaps_; }

  // Overwrites the gaps among size() + degree() values with their placeholders,
  // except for the first `kept`.
  void fill(double* values, Index kept = 0) const;
  // The size() differences of `values`, which need not be filled, times `weight`.
  void apply(const Kernels& kernels, const double* values, double weight,
             double* differences) const;
  // Column j is the change in the differences per unit of early gap j.
  Matrix early_gap_effects() const;

 private:
  std::vector<LagTerm<double>> terms_;
  std::vector<Index> gaps_;
  Index size_;
  Index early_gaps_;
};

}  // namespace armals

#endif  // ARMALS_CORE_MODEL_DIFFERENCING_H_
