#include "core/model/differencing.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace armals {

Differencing::Differencing(const Orders& orders, std::vector<Index> gaps, Index size)
    : terms_(difference_terms(orders)),
      gaps_(std::move(gaps)),
      size_(size),
      early_gaps_(std::lower_bound(gaps_.begin(), gaps_.end(), 0) - gaps_.begin()) {}

void Differencing::fill(double* values, Index kept) const {
  for (Index k = kept; k < length(gaps_); ++k) {
    const Index gap = gaps_[k];
    double* value = values + gap + degree();
    if (gap < 0) {
      *value = value == values ? 0.0 : value[-1];
      continue;
    }
    *value = 0;
    for (Index j = 1; j < length(terms_); ++j) {
      *value -= terms_[j].weight * value[-terms_[j].lag];
    }
  }
}

void Differencing::apply(const Kernels& kernels, const double* values, double weight,
                         double* differences) const {
  std::vector<double> filled;
  if (!gaps_.empty()) {
    filled.assign(values, values + size_ + degree());
    fill(filled.data());
    values = filled.data();
  }
  std::vector<WeightedSeries> series;
  series.reserve(terms_.size());
  for (const LagTerm<double>& term : terms_) {
    series.push_back({values + degree() - term.lag, weight * term.weight});
  }
  kernels.combine(series.data(), length(series), differences, size_);
  for (Index j = early_gaps_; j < length(gaps_); ++j) differences[gaps_[j]] = 0;
}

Matrix Differencing::early_gap_effects() const {
  Matrix effects = Matrix::Zero(size_, early_gaps_);
  const auto add_unit = [this](Index gap, double amount, double* differences) {
    for (const LagTerm<double>& term : terms_) {
      const Index t = gap + term.lag;
      if (t >= 0 && t < size_) differences[t] += amount * term.weight;
    }
  };
  for (Index j = 0; j < early_gaps_; ++j) {
    double* effect = effects.col(j).data();
    add_unit(gaps_[j], 1, effect);
    // Later placeholders move with it, to keep their own differences zero.
    for (Index k = early_gaps_; k < length(gaps_); ++k) {
      add_unit(gaps_[k], -effect[gaps_[k]], effect);
    }
  }
  return effects;
}

}  // namespace armals
