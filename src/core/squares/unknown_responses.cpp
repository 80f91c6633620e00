#include "core/squares/unknown_responses.h"

#include <algorithm>
#include <cmath>

namespace armals {
namespace {

constexpr double kNegligibleResponse = 1e-16;

}  // namespace

UnknownResponses::UnknownResponses(const Problem& problem, Sweep& sweep, Index presample)
    : problem_(problem),
      rows_(sweep.rows()),
      chunk_(sweep.filter().chunk),
      presample_(presample),
      unknowns_(presample + length(problem.differencing().gaps())),
      stream_(sweep.filter()) {
  if (unknowns_ == 0) return;
  const Index history = problem.orders().ar_degree();
  impulse_.assign(2 * history + 1 + chunk_, 0.0);
  impulse_[history] = 1;
}

// The unit impulse from `row` on. Later chunks start beyond the AR filter's memory.
const double* UnknownResponses::impulse(Index row) const {
  const Index history = problem_.orders().ar_degree();
  return impulse_.data() + history + std::min(row, history + 1);
}

void UnknownResponses::update() {
  if (unknowns_ == 0) return;
  impulse_response_.assign(presample_, 0.0);
  stream_.restart();
  length_ = 0;
  const Index memory =
      std::max(problem_.orders().ar_degree(), problem_.orders().ma_degree());
  for (Index row = 0; row < rows_ && row <= length_ + memory; row += chunk_) {
    const Index size = std::min(chunk_, rows_ - row);
    const double* values = stream_.next(impulse(row), size);
    impulse_response_.insert(impulse_response_.end(), values, values + size);
    Index last = size;
    while (last > 0 && std::abs(values[last - 1]) < kNegligibleResponse) --last;
    if (last > 0) length_ = row + last;
  }
  impulse_response_.resize(presample_ + length_);
  impulse_response_.resize(3 * presample_ + length_ + 1, 0.0);

  if (!problem_.has_gaps()) return;
  const Differencing& differencing = problem_.differencing();
  gap_response_.assign(length_ + differencing.degree(), 0.0);
  for (const LagTerm<double>& term : differencing.terms()) {
    problem_.kernels().add_scaled(term.weight, impulse_response(),
                                  gap_response_.data() + term.lag, length_);
  }
}

UnknownResponses::Response UnknownResponses::response(Index unknown) const {
  if (unknown < presample_) {
    return {impulse_response(), unknown, std::min(unknown + length_, rows_)};
  }
  const Index begin = presample_ + problem_.differencing().gaps()[unknown - presample_];
  return {gap_response_.data(), begin, std::min(begin + length(gap_response_), rows_)};
}

Index UnknownResponses::reach() const {
  if (unknowns_ == 0) return 0;
  return std::max(std::min(presample_ + length_, rows_), response(unknowns_ - 1).end);
}

void UnknownResponses::add_gram(Matrix& gram) {
  const Kernels& kernels = problem_.kernels();
  const Index m = presample_;
  if (m > 0) {
    // The last row is an autocorrelation; each entry above it on a diagonal has one
    // more product, from the end of the sweep.
    const double* h = impulse_response();
    sums_.assign(m, 0.0);
    pointers_.resize(m);
    for (Index lag = 0; lag < m; ++lag) pointers_[lag] = h + lag;
    kernels.add_dots(h, pointers_.data(), m, std::clamp<Index>(rows_ - m + 1, 0, length_),
                     sums_.data());
    for (Index i = m - 1; i >= 0; --i) {
      const Index last = rows_ - 1 - i;
      const bool extends = i < m - 1 && last >= 0 && last < length_;
      for (Index lag = 0; lag <= i; ++lag) {
        if (extends) sums_[lag] += h[last] * h[last + lag];
        gram(i, i - lag) += sums_[lag];
      }
    }
  }
  for (Index i = m; i < unknowns_; ++i) {
    const Response a = response(i);
    for (Index j = 0; j <= i; ++j) {
      const Response b = response(j);
      const Index begin = std::max(a.begin, b.begin);
      const Index size = std::min(a.end, b.end) - begin;
      if (size <= 0) continue;
      gram(i, j) +=
          kernels.dot(a.values + (begin - a.begin), b.values + (begin - b.begin), size);
    }
  }
}

void UnknownResponses::add_cross_products(const Chunk& chunk, Matrix& cross) {
  const Index columns = length(chunk.columns);
  pointers_.resize(columns);
  for (Index i = 0; i < unknowns_; ++i) {
    const Response a = response(i);
    const Index begin = std::max(a.begin, chunk.row);
    const Index size = std::min(a.end, chunk.row + chunk.size) - begin;
    if (size <= 0) continue;
    for (Index j = 0; j < columns; ++j) {
      pointers_[j] = chunk.columns[j] + (begin - chunk.row);
    }
    problem_.kernels().add_dots(a.values + (begin - a.begin), pointers_.data(), columns,
                                size, cross.col(i).data());
  }
}

// weights[k] = sum of inverse(i, j) h[k + i - j] over the i with k + i inside the sweep.
// Away from its end that is every i, so only the sums of the diagonals matter.
void UnknownResponses::weigh_presample_pairs(const Matrix& inverse) {
  const Index m = presample_;
  if (m == 0) return;
  const Kernels& kernels = problem_.kernels();
  const double* h = impulse_response() - (m - 1);
  const Index support = std::min(rows_, length_ + m);
  sums_.assign(2 * m - 1, 0.0);
  for (Index i = 0; i < m; ++i) {
    for (Index j = 0; j < m; ++j) sums_[m - 1 + i - j] += inverse(j, i);
    const Index k = rows_ - 1 - i;
    if (k >= 0 && k < support) weights_[k] = kernels.dot(sums_.data(), h + k, m + i);
  }
  terms_.resize(2 * m - 1);
  for (Index j = 0; j < 2 * m - 1; ++j) terms_[j] = {h + j, sums_[j]};
  kernels.combine(terms_.data(), 2 * m - 1, weights_.data(),
                  std::clamp<Index>(rows_ - m, 0, support));
}

void UnknownResponses::weigh_gap_pairs(const Matrix& inverse) {
  const Kernels& kernels = problem_.kernels();
  std::vector<double>& gap_weights = sums_;
  gap_weights.assign(rows_, 0.0);
  for (Index i = 0; i < unknowns_; ++i) {
    const Index start = response(i).begin;
    double* weights = i < presample_ ? weights_.data() : gap_weights.data();
    for (Index j = i < presample_ ? presample_ : 0; j < unknowns_; ++j) {
      const Response b = response(j);
      const Index begin = std::max(start, b.begin);
      if (b.end <= begin) continue;
      kernels.add_scaled(inverse(j, i), b.values + (begin - b.begin),
                         weights + (begin - start), b.end - begin);
    }
  }
  for (const LagTerm<double>& term : problem_.differencing().terms()) {
    if (term.lag >= rows_) break;
    kernels.add_scaled(term.weight, gap_weights.data() + term.lag, weights_.data(),
                       rows_ - term.lag);
  }
}

void UnknownResponses::add_trace_gradient(double sign, const Matrix& inverse,
                                          Vector& gradient) {
  if (unknowns_ == 0) return;
  const Index support =
      problem_.has_gaps() ? rows_ : std::min(rows_, length_ + presample_);
  weights_.assign(support, 0.0);
  weigh_presample_pairs(inverse);
  if (problem_.has_gaps()) weigh_gap_pairs(inverse);

  sums_.assign(gradient.size(), 0.0);
  stream_.restart();
  for (Index row = 0; row < support; row += chunk_) {
    const Index size = std::min(chunk_, support - row);
    stream_.next(impulse(row), size);
    pointers_.clear();
    stream_.append_slopes(problem_.free_arma(), pointers_);
    problem_.kernels().add_dots(weights_.data() + row, pointers_.data(), gradient.size(),
                                size, sums_.data());
  }
  for (Index j = 0; j < gradient.size(); ++j) gradient[j] -= 2 * sign * sums_[j];
}

}  // namespace armals
