#include "core/squares/arma_filter.h"

#include <algorithm>

namespace armals {
namespace {

// A dozen buffers of this length fit in the first-level cache.
constexpr Index kChunk = 512;

}  // namespace

FactorFilter::FactorFilter(const Factor& factor, const Kernels& kernels,
                           ArDirection direction)
    : factor_(factor),
      kernels_(kernels),
      reversed_(factor.side == Side::kAr && direction == ArDirection::kReversed),
      polynomial_(factor.order) {}

void FactorFilter::set(const double* arma) {
  for (Index j = 0; j < factor_.order; ++j) {
    polynomial_[j] = factor_.sign() * arma[factor_.offset + j];
  }
  if (factor_.side == Side::kMa) recursion_.invert(polynomial_, factor_.stride);
}

const double* FactorFilter::multiply(const double* x, double* out, Index n) {
  if (factor_.order == 0) return x;
  terms_.resize(factor_.order + 1);
  terms_[0] = {x - lag(0), 1.0};
  for (Index j = 1; j <= factor_.order; ++j) terms_[j] = {x - lag(j), polynomial_[j - 1]};
  kernels_.combine(terms_.data(), length(terms_), out, n);
  return out;
}

ArmaFilter::ArmaFilter(const Orders& orders, const Kernels& loops, Index span,
                       ArDirection direction)
    : kernels(loops),
      ar(orders.regular(Side::kAr), kernels, direction),
      seasonal_ar(orders.seasonal(Side::kAr), kernels, direction),
      ma(orders.regular(Side::kMa), kernels, direction),
      seasonal_ma(orders.seasonal(Side::kMa), kernels, direction),
      chunk(std::min(
          span, std::max({kChunk, 2 * orders.ar_degree(), 2 * orders.ma_degree()}))) {}

void ArmaFilter::set(const double* arma) {
  for (FactorFilter* factor : {&ar, &seasonal_ar, &ma, &seasonal_ma}) {
    if (factor->factor().order > 0) factor->set(arma);
  }
}

const double* Divider::next(const double* x, Index n) {
  const Index history = filter_.factor().degree();
  if (history == 0) return x;
  buffer_.resize(history + chunk_);
  double* start = buffer_.data();
  if (previous_ == 0) {
    std::fill_n(start, history, 0.0);
  } else {
    std::copy(start + previous_, start + previous_ + history, start);
  }
  previous_ = n;
  filter_.divide(x, start + history, n);
  return start + history;
}

ResidualStream::ResidualStream(ArmaFilter& filter)
    : filter_(filter), ma_inverse_(filter), ma_slopes_(filter) {}

void ResidualStream::restart() {
  ma_inverse_.restart();
  ma_slopes_.restart();
  for (MaInverse& slope : ar_slopes_) slope.restart();
}

// The product over the chunk and the `history` values before it.
const double* ResidualStream::multiply(FactorFilter& factor, const double* x,
                                       Index history, std::vector<double>& buffer) const {
  if (factor.factor().order == 0) return x;
  buffer.resize(history + filter_.chunk);
  return factor.multiply(x - history, buffer.data(), history + n_) + history;
}

void ResidualStream::take_input(const double* input, Index n) {
  input_ = input;
  n_ = n;
  after_seasonal_ar_ = multiply(filter_.seasonal_ar, input, filter_.ar.factor().degree(),
                                seasonal_buffer_);
}

const double* ResidualStream::next(const double* input, Index n,
                                   const std::vector<WeightedSeries>& residuals) {
  take_input(input, n);
  product_buffer_.resize(filter_.chunk);
  filter_.kernels.combine(residuals.data(), length(residuals), product_buffer_.data(), n);
  return residuals_ = product_buffer_.data();
}

const double* ResidualStream::next(const double* input, Index n) {
  take_input(input, n);
  residuals_ =
      ma_inverse_.next(multiply(filter_.ar, after_seasonal_ar_, 0, product_buffer_), n);
  return residuals_;
}

void ResidualStream::append_slopes(const std::vector<Index>& wanted,
                                   std::vector<const double*>& slopes) {
  auto position = wanted.begin();
  const auto wants = [&](const FactorFilter& filter) {
    const Factor& factor = filter.factor();
    return position != wanted.end() && *position < factor.offset + factor.order;
  };
  const auto take_lag = [&](const FactorFilter& filter) {
    return filter.lag(*position++ - filter.factor().offset + 1);
  };
  // An AR slope is the input through the other three factors. Conditioning cuts each
  // lag of it at a different place, so each has its own recursion.
  Index ar_slope = 0;
  const auto append_ar = [&](const FactorFilter& filter, const double* other_factor) {
    while (wants(filter)) {
      if (ar_slope == length(ar_slopes_)) {
        ar_slopes_.reserve(wanted.size());
        ar_slopes_.emplace_back(filter_);
      }
      slopes.push_back(ar_slopes_[ar_slope++].next(other_factor - take_lag(filter), n_));
    }
  };
  // The MA slopes of a factor are lags of one series: the residuals divided by it.
  const auto append_ma = [&](const FactorFilter& filter, Divider& divider) {
    if (!wants(filter)) return;
    const double* divided = divider.next(residuals_, n_);
    while (wants(filter)) slopes.push_back(divided - take_lag(filter));
  };

  append_ar(filter_.ar, after_seasonal_ar_);
  append_ma(filter_.ma, ma_slopes_.regular);
  if (wants(filter_.seasonal_ar)) {
    const Index history = filter_.seasonal_ar.factor().degree();
    append_ar(filter_.seasonal_ar,
              multiply(filter_.ar, input_, history, regular_buffer_));
  }
  append_ma(filter_.seasonal_ma, ma_slopes_.seasonal);
}

}  // namespace armals
