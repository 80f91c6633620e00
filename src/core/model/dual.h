// A number that carries its exact derivative with respect to one parameter.
#ifndef ARMALS_CORE_MODEL_DUAL_H_
#define ARMALS_CORE_MODEL_DUAL_H_

#include <cmath>
#include <vector>

#include "core/index.h"

namespace armals {

struct Dual {
  // NOLINTNEXTLINE(google-explicit-constructor): constants convert, as for double.
  Dual(double value = 0, double slope = 0) : value(value), slope(slope) {}
  double value;
  double slope;
};

inline Dual operator-(Dual a) { return {-a.value, -a.slope}; }
inline Dual operator+(Dual a, Dual b) { return {a.value + b.value, a.slope + b.slope}; }
inline Dual operator-(Dual a, Dual b) { return {a.value - b.value, a.slope - b.slope}; }
inline Dual operator*(Dual a, Dual b) {
  return {a.value * b.value, a.slope * b.value + a.value * b.slope};
}
inline Dual operator/(Dual a, Dual b) {
  const double ratio = a.value / b.value;
  return {ratio, (a.slope - ratio * b.slope) / b.value};
}
inline Dual& operator+=(Dual& a, Dual b) { return a = a + b; }
inline Dual& operator-=(Dual& a, Dual b) { return a = a - b; }
inline Dual log(Dual a) { return {std::log(a.value), a.slope / a.value}; }
inline Dual sqrt(Dual a) {
  const double root = std::sqrt(a.value);
  return {root, a.slope / (2 * root)};
}

inline double value_of(double a) { return a; }
inline double value_of(Dual a) { return a.value; }
inline bool is_zero(double a) { return a == 0; }
inline bool is_zero(Dual a) { return a.value == 0 && a.slope == 0; }

// Copies `values`, as functions of the one at `variable`.
inline void seed(const double* values, Index count, Index variable,
                 std::vector<Dual>& duals) {
  duals.assign(values, values + count);
  duals[variable].slope = 1;
}

}  // namespace armals

#endif  // ARMALS_CORE_MODEL_DUAL_H_
