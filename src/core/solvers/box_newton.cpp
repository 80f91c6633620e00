#include "core/solvers/box_newton.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace armals {
namespace {

constexpr double kLongestStep = 0.5;
constexpr double kShareOfWayToBound = 0.9;
constexpr double kRidge = 1e-10;
// Values closer than this differ by rounding, and only slopes can compare them.
constexpr double kValueNoise = 1e-11;
// A search that fails with less than this left to gain has reached the rounding level.
constexpr double kNegligibleGain = 1e-8;
constexpr int kMaxBacktracks = 12;

// While a step promises to gain more than this, the next uses Gauss-Newton again.
constexpr double kLargeGain = 0.01;
constexpr double kDamping = 0.2;

void adopt_curvature(Descent& descent) {
  descent.model = descent.point.curvature;
  descent.model.diagonal().array() +=
      kRidge * (1 + descent.model.diagonal().array().abs());
}

}  // namespace

bool BoxNewton::restart(Descent& descent) {
  if (!function_.evaluate(descent.point, true)) return false;
  function_.accept(descent.point);
  if (descent.model.size() == 0) adopt_curvature(descent);
  return true;
}

// Minimises the quadratic model over the box and the radius, by active sets.
bool BoxNewton::solve_model(const Descent& descent, double radius) {
  const Point& point = descent.point;
  const Index n = point.x.size();
  const auto reach = [&](double distance) {
    return std::min(radius, distance > box_.landing_distance
                                ? kShareOfWayToBound * distance
                                : distance);
  };
  lower_.resize(n);
  upper_.resize(n);
  for (Index j = 0; j < n; ++j) {
    lower_[j] = -reach(point.x[j] - box_.lower[j]);
    upper_[j] = reach(box_.upper[j] - point.x[j]);
  }
  step_.setZero(n);
  slope_ = point.gradient;
  held_.assign(n, false);
  for (Index round = 0; round < 3 * n + 3; ++round) {
    move_ = -slope_;
    reduced_ = descent.model;
    for (Index j = 0; j < n; ++j) {
      if (!held_[j]) continue;
      reduced_.row(j).setZero();
      reduced_.col(j).setZero();
      reduced_(j, j) = 1;
      move_[j] = 0;
    }
    if (!cholesky_.factorise(reduced_)) return false;
    cholesky_.solve_in_place(move_);

    double share = 1;
    Index blocking = -1;
    for (Index j = 0; j < n; ++j) {
      const double room = (move_[j] > 0 ? upper_[j] : lower_[j]) - step_[j];
      if (move_[j] != 0 && room / move_[j] < share) {
        share = std::max(room / move_[j], 0.0);
        blocking = j;
      }
    }
    step_ += share * move_;
    if (blocking < 0 && round == 0) break;
    slope_ = point.gradient + descent.model.lazyProduct(step_);
    if (blocking >= 0) {
      step_[blocking] = move_[blocking] > 0 ? upper_[blocking] : lower_[blocking];
      held_[blocking] = true;
      continue;
    }
    Index released = 0;
    while (released < n && !(held_[released] && (step_[released] == upper_[released]
                                                     ? slope_[released] > 0
                                                     : slope_[released] < 0))) {
      ++released;
    }
    if (released == n) break;
    held_[released] = false;
  }
  return true;
}

// Leaves in trial_ a better point, at `fraction` of the step.
bool BoxNewton::search_line(const Point& point, bool with_curvature, double& fraction) {
  const double slope = point.gradient.dot(step_);
  fraction = 1;
  for (int attempt = 0; attempt < kMaxBacktracks; ++attempt) {
    trial_.x = (point.x + fraction * step_).cwiseMax(box_.lower).cwiseMin(box_.upper);
    if (!function_.evaluate(trial_, with_curvature)) {
      fraction *= 0.3;
      continue;
    }
    const double change = trial_.value - point.value;
    const bool unresolved = std::abs(change) < kValueNoise && -slope < kValueNoise;
    if (unresolved ? std::abs(trial_.gradient.dot(step_)) < -0.99 * slope
                   : change <= 1e-4 * fraction * slope) {
      return true;
    }
    if (-slope < kValueNoise && attempt > 0) return false;
    const double parabola_minimum = -0.5 * slope * fraction / (change - slope * fraction);
    fraction *= unresolved ? 0.3 : std::clamp(parabola_minimum, 0.1, 0.5);
  }
  return false;
}

// A BFGS update for the step from trial_, damped as Powell does to stay definite.
void BoxNewton::learn(Descent& descent) {
  step_ = descent.point.x - trial_.x;
  slope_ = descent.point.gradient - trial_.gradient;
  move_ = descent.model.lazyProduct(step_);
  const double predicted = step_.dot(move_);
  double observed = step_.dot(slope_);
  if (!(predicted > 0)) return;
  if (observed < kDamping * predicted) {
    const double share = (1 - kDamping) * predicted / (predicted - observed);
    slope_ = share * slope_ + (1 - share) * move_;
    observed = kDamping * predicted;
  }
  for (Index j = 0; j < step_.size(); ++j) {
    descent.model.col(j) +=
        slope_ * (slope_[j] / observed) - move_ * (move_[j] / predicted);
  }
}

void BoxNewton::minimise(const Stopping& stopping, Descent& descent, bool is_current) {
  Point& point = descent.point;
  descent.outcome = Outcome::kUndefined;
  if (!is_current && !restart(descent)) return;
  bool fresh = false;  // whether the model has learnt nothing yet
  double radius = kLongestStep;
  while (true) {
    const bool solved = solve_model(descent, kLongestStep);
    const double gain = solved ? -point.gradient.dot(step_) : kInfinity;
    descent.outcome = Outcome::kAbandoned;
    if (stopping.abandon && stopping.abandon(point, gain)) return;
    descent.outcome = Outcome::kConverged;
    if (gain <= stopping.tolerance * stopping.tolerance) return;
    descent.outcome = Outcome::kIterationLimit;
    if (descent.iterations >= stopping.max_iterations) return;

    if (solved && step_.cwiseAbs().maxCoeff() > radius) solve_model(descent, radius);
    const bool far = gain > kLargeGain;
    double fraction = 1;
    if (!solved || !search_line(point, far, fraction)) {
      descent.outcome = gain > kNegligibleGain ? Outcome::kStalled : Outcome::kConverged;
      if (descent.outcome == Outcome::kConverged || fresh) return;
      descent.model.resize(0, 0);
      fresh = restart(descent);
      if (!fresh) return;
      continue;
    }
    const double moved = fraction * step_.cwiseAbs().maxCoeff();
    radius =
        std::min(kLongestStep, fraction < 1 ? 2 * moved : std::max(radius, 3 * moved));
    ++descent.iterations;
    std::swap(point, trial_);
    function_.accept(point);
    fresh = far && trial_.value - point.value > kLargeGain / 2;
    if (fresh) {
      adopt_curvature(descent);
    } else {
      learn(descent);
    }
  }
}

}  // namespace armals
