#include "core/minimax/local_model.h"

#include <algorithm>
#include <cmath>

#include "core/solvers/linear_algebra.h"
#include "core/solvers/order_statistic.h"

namespace armals {
namespace {

// Below power 2, a loss's tangent turns ever faster towards zero. It is taken no nearer.
constexpr double kLeastMagnitude = 1e-9;
constexpr double kDifferenceStep = 1e-6;
constexpr double kProgramTolerance = 1e-13;
constexpr double kOnKink = 1e-4;
// Rows that stay in the cache together.
constexpr Index kBlock = 512;

}  // namespace

LocalModel::LocalModel(Surface& surface, const Objective& objective, Monitor& monitor)
    : surface_(surface),
      objective_(objective),
      monitor_(monitor),
      rows_(surface.rows()),
      pieces_(objective.power < 2 || objective.k == rows_ ? 2 * rows_ : rows_) {}

void LocalModel::restart(const Vector& errors, const Selection& selection) {
  shares_.setZero(rows_);
  pulls_.setZero(rows_);
  for (const Index t : selection.rows) {
    shares_[t] = 1;
    pulls_[t] = objective_.tilt(errors[t]);
  }
  kinks_.clear();
  half_width_ = static_cast<Index>(4 * std::sqrt(static_cast<double>(objective_.k)));
}

bool LocalModel::build(const Vector& point, const Vector& errors,
                       const Selection& selection, const Point& barrier, double radius) {
  if (!surface_.linearise(point, slopes_)) return false;
  const Index size = point.size();
  const Index arma = surface_.arma_size();
  const double spread = errors.norm();
  scales_.resize(size);
  for (Index j = 0; j < size; ++j) {
    scales_[j] = std::max(slopes_.col(j).norm() / spread, j < arma ? 1 : 1e-8);
    slopes_.col(j) *= 1 / scales_[j];
  }
  const Box& box = surface_.coordinates().box();
  room_below_.setConstant(size, kInfinity);
  room_above_.setConstant(size, kInfinity);
  barrier_gradient_.setZero(size);
  program_.hessian.setZero(size, size);
  const auto k = static_cast<double>(objective_.k);
  for (Index j = 0; j < arma; ++j) {
    room_below_[j] = (point[j] - box.lower[j]) * scales_[j];
    room_above_[j] = (box.upper[j] - point[j]) * scales_[j];
    barrier_gradient_[j] = k * barrier.gradient[j] / scales_[j];
    for (Index i = 0; i < arma; ++i) {
      program_.hessian(i, j) = k * barrier.curvature(i, j) / (scales_[i] * scales_[j]);
    }
  }
  set_pieces(errors, selection.size);
  if (objective_.power > 1) add_loss_curvature(errors, selection.size, radius);
  if (!surface_.problem().is_autoregression()) add_residual_curvature(point);
  if (!std::isfinite(program_.hessian.sum() + scales_.sum())) return false;
  make_convex();
  return true;
}

void LocalModel::set_pieces(const Vector& errors, double size) {
  values_.resize(pieces_);
  tilts_.resize(pieces_);
  steepness_.resize(rows_);
  const double unit = 1 / size;
  const double tilt_difference = objective_.positive_tilt - objective_.negative_tilt;
  for (Index t = 0; t < rows_; ++t) {
    const double magnitude = objective_.magnitude(errors[t]) * unit;
    const double steepness = objective_.steepness(std::max(magnitude, kLeastMagnitude));
    values_[t] = magnitude * steepness;
    tilts_[t] = objective_.tilt(errors[t]);
    steepness_[t] = objective_.power * steepness * unit;
  }
  // The two pieces of a row cross where its error is zero.
  for (Index t = 0; t < pieces_ - rows_; ++t) {
    const double other = tilts_[rows_ + t] = tilt_difference - tilts_[t];
    values_[rows_ + t] = values_[t] + steepness_[t] * (other - tilts_[t]) * errors[t];
  }
}

void LocalModel::add_loss_curvature(const Vector& errors, double size, double radius) {
  // Curvature that lasts for a small part of a step would pin an error at zero.
  const double least =
      size *
      (objective_.power < 2 ? std::clamp(1e-2 * radius, 1e-8, 1e-5) : kLeastMagnitude);
  const Index count = slopes_.cols();
  Matrix gram = Matrix::Zero(count, count);
  Vector weights(kBlock);
  Vector weighted(kBlock);
  std::vector<const double*> columns(count);
  for (Index first = 0; first < rows_; first += kBlock) {
    const Index block = std::min(kBlock, rows_ - first);
    for (Index t = first; t < first + block; ++t) {
      weights[t - first] = shares_[t] * steepness_[t] * tilts_[t] * tilts_[t] /
                           std::max(objective_.magnitude(errors[t]), least);
    }
    for (Index j = 0; j < count; ++j) columns[j] = &slopes_(first, j);
    for (Index j = 0; j < count; ++j) {
      weighted.head(block) =
          weights.head(block).cwiseProduct(VectorView(columns[j], block));
      surface_.problem().kernels().add_dots(weighted.data(), &columns[j], count - j,
                                            block, &gram(j, j));
    }
  }
  gram = gram.selfadjointView<Eigen::Lower>();
  program_.hessian += (objective_.power - 1) * gram;
}

// With few errors selected, this term is as large as Gauss-Newton's, and at power 1 it is
// the only one. The weights enter linearly, so only ARMA coordinates are differenced.
void LocalModel::add_residual_curvature(const Vector& point) {
  const Index size = point.size();
  work_ = pulls_.cwiseProduct(steepness_);
  Vector here(size);
  for (Index i = 0; i < size; ++i) here[i] = work_.dot(slopes_.col(i));
  Vector there;
  for (Index j = 0; j < surface_.arma_size(); ++j) {
    for (const double step : {kDifferenceStep, -kDifferenceStep}) {
      Vector probe = point;
      probe[j] += step / scales_[j];
      if (!surface_.weigh_slopes(probe, work_, there)) continue;
      for (Index i = j; i < size; ++i) {
        program_.hessian(i, j) += (here[i] - there[i] / scales_[i]) / step;
        program_.hessian(j, i) = program_.hessian(i, j);
      }
      break;
    }
  }
}

// At a minimum the Hessian need be positive only along the kinks and the edges. Adding
// curvature across them leaves the step as it is; a multiple of the identity does not.
void LocalModel::make_convex() {
  Matrix& hessian = program_.hessian;
  const Index size = hessian.rows();
  const double norm = hessian.norm();
  hessian.diagonal().array() += 1e-13 * (norm + 1);
  Cholesky cholesky;
  if (cholesky.factorise(hessian)) return;

  Matrix normals(length(kinks_), size);
  for (Index i = 0; i < length(kinks_); ++i) {
    const Kink& kink = kinks_[i];
    normals.row(i) = kink.tilt * steepness_[kink.row] * slopes_.row(kink.row);
  }
  Matrix across = Matrix::Zero(size, size);
  if (length(kinks_) > 1) {
    for (Index j = 0; j < size; ++j) normals.col(j).array() -= normals.col(j).mean();
    across = cross_product(normals, normals);
    across *= norm / (across.norm() + kEpsilon);
  }
  for (Index j = 0; j < size; ++j) {
    if (std::min(room_below_[j], room_above_[j]) < 1e-7) across(j, j) += norm;
  }
  for (const double weight : {1.0, 9.0, 90.0}) {
    hessian += weight * across;
    if (cholesky.factorise(hessian)) return;
  }
  hessian -= 99 * across;
  for (double shift = 1e-7 * norm; !cholesky.factorise(hessian); shift *= 2) {
    hessian.diagonal().array() += shift;
  }
}

// Only pieces near the cut-off can cross it. The rest are summed or dropped, as in
// Portnoy and Koenker's preprocessing for quantile regression.
void LocalModel::choose_band(Index half_width) {
  const Index k = objective_.k;
  const double high =
      k > half_width ? kth_largest(values_, k - half_width, workspace_) : kInfinity;
  const double low = kth_largest(values_, std::min(k + half_width, pieces_), workspace_);
  places_.resize(pieces_);
  band_.clear();
  for (Index i = 0; i < pieces_; ++i) {
    places_[i] = values_[i] > high ? Place::kAbove : Place::kBelow;
    if (values_[i] <= high && values_[i] >= low) band_.push_back(i);
  }
  for (const Index i : band_) places_[i] = Place::kBand;
}

TopSumSolution LocalModel::solve_band() {
  program_.count = objective_.k;
  work_.setZero(rows_);
  for (Index i = 0; i < pieces_; ++i) {
    if (places_[i] != Place::kAbove) continue;
    work_[row_of(i)] += tilts_[i] * steepness_[row_of(i)];
    --program_.count;
  }
  program_.gradient = barrier_gradient_;
  for (Index j = 0; j < slopes_.cols(); ++j)
    program_.gradient[j] -= work_.dot(slopes_.col(j));
  program_.values.resize(length(band_));
  program_.slopes.resize(length(band_), slopes_.cols());
  for (Index b = 0; b < length(band_); ++b) {
    const Index t = row_of(band_[b]);
    program_.values[b] = values_[band_[b]];
    program_.slopes.row(b) = -tilts_[band_[b]] * steepness_[t] * slopes_.row(t);
  }
  monitor_.spend(pieces_ * (slopes_.cols() + 20));
  return solve_top_sum(program_, kProgramTolerance * static_cast<double>(objective_.k),
                       monitor_);
}

// Moves into the band the pieces that the step takes across the cut-off, and counts them.
Index LocalModel::admit_crossers(const TopSumSolution& solution) {
  shift_.setZero(rows_);
  for (Index j = 0; j < slopes_.cols(); ++j) shift_ -= solution.x[j] * slopes_.col(j);
  const Index before = length(band_);
  work_.resize(pieces_);
  for (Index i = 0; i < pieces_; ++i) {
    const Index t = row_of(i);
    work_[i] = values_[i] + tilts_[i] * steepness_[t] * shift_[t];
    const Place place = work_[i] > solution.cutoff ? Place::kAbove : Place::kBelow;
    if (places_[i] == place || places_[i] == Place::kBand) continue;
    places_[i] = Place::kBand;
    band_.push_back(i);
  }
  return length(band_) - before;
}

void LocalModel::keep_multipliers(const TopSumSolution& solution) {
  const auto add = [this](Index piece, double share) {
    shares_[row_of(piece)] += share;
    pulls_[row_of(piece)] += share * tilts_[piece];
  };
  work_ = shares_;
  shares_.setZero();
  pulls_.setZero();
  kinks_.clear();
  for (Index i = 0; i < pieces_; ++i) {
    if (places_[i] == Place::kAbove) add(i, 1);
  }
  for (Index b = 0; b < length(band_); ++b) {
    const double share = solution.shares[b];
    add(band_[b], share);
    if (share > kOnKink && share < 1 - kOnKink) {
      kinks_.push_back({row_of(band_[b]), tilts_[band_[b]]});
    }
  }
  half_width_ =
      std::max(half_width_ / 4, static_cast<Index>((shares_ - work_).lpNorm<1>()));
}

Step LocalModel::solve(double radius) {
  program_.lower = -room_below_.cwiseMin(radius);
  program_.upper = room_above_.cwiseMin(radius);
  Index half_width = half_width_ + 3 * slopes_.cols() + 3;
  choose_band(half_width);
  TopSumSolution solution = solve_band();
  while (const Index crossers = admit_crossers(solution)) {
    // Far too narrow a band overshoots, and its crossers say little.
    if (crossers > 4 * half_width) choose_band(half_width *= 3);
    solution = solve_band();
  }

  // Both sums of the largest are taken over the band, which now holds every crossing.
  const auto top_sum = [this](const Vector& values) {
    const double cutoff = kth_largest(values, program_.count, workspace_);
    return static_cast<double>(program_.count) * cutoff +
           (values.array() - cutoff).max(0).sum();
  };
  Vector moved(length(band_));
  for (Index b = 0; b < length(band_); ++b) moved[b] = work_[band_[b]];
  double gain = top_sum(program_.values) - top_sum(moved);
  for (Index j = 0; j < solution.x.size(); ++j) {
    gain -= solution.x[j] *
            (program_.gradient[j] + 0.5 * program_.hessian.col(j).dot(solution.x));
  }
  keep_multipliers(solution);
  const auto k = static_cast<double>(objective_.k);
  return {solution.x.cwiseQuotient(scales_), solution.x.cwiseAbs().maxCoeff(), gain / k,
          solution.gap / k};
}

void LocalModel::correct(const Vector& errors, const Vector& trial_errors) {
  for (Index i = 0; i < pieces_; ++i) {
    const Index t = row_of(i);
    values_[i] += tilts_[i] * steepness_[t] * (trial_errors[t] - errors[t] - shift_[t]);
  }
}

}  // namespace armals
