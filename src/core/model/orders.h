// The shape of a (p,d,q)(P,D,Q)[s] model.
#ifndef ARMALS_CORE_MODEL_ORDERS_H_
#define ARMALS_CORE_MODEL_ORDERS_H_

#include <array>
#include <tuple>

#include "core/index.h"

namespace armals {

enum class Side { kAr, kMa };

// One of the four lag polynomials: 1 + sign * sum of c[j] B^(j stride), whose
// coefficients c start at `offset` in the vector (ar, ma, sar, sma).
struct Factor {
  Side side;
  Index order;
  Index stride;
  Index offset;

  double sign() const { return side == Side::kAr ? -1.0 : 1.0; }
  Index degree() const { return order * stride; }
};

struct Orders {
  Index ar = 0;
  Index differences = 0;
  Index ma = 0;
  Index seasonal_ar = 0;
  Index seasonal_differences = 0;
  Index seasonal_ma = 0;
  Index period = 1;

  Index coefficients() const { return ar + ma + seasonal_ar + seasonal_ma; }
  Index ar_degree() const { return ar + period * seasonal_ar; }
  Index ma_degree() const { return ma + period * seasonal_ma; }
  Index difference_degree() const { return differences + period * seasonal_differences; }
  bool operator==(const Orders& other) const {
    const auto fields = [](const Orders& o) {
      return std::tie(o.ar, o.differences, o.ma, o.seasonal_ar, o.seasonal_differences,
                      o.seasonal_ma, o.period);
    };
    return fields(*this) == fields(other);
  }

  Factor regular(Side side) const {
    return side == Side::kAr ? Factor{side, ar, 1, 0} : Factor{side, ma, 1, ar};
  }
  Factor seasonal(Side side) const {
    return side == Side::kAr ? Factor{side, seasonal_ar, period, ar + ma}
                             : Factor{side, seasonal_ma, period, ar + ma + seasonal_ar};
  }
  Side side_of(Index coefficient) const {
    const bool seasonal = coefficient >= ar + ma;
    return coefficient < (seasonal ? ar + ma + seasonal_ar : ar) ? Side::kAr : Side::kMa;
  }
  // In the order of the coefficient vector.
  std::array<Factor, 4> factors() const {
    return {regular(Side::kAr), regular(Side::kMa), seasonal(Side::kAr),
            seasonal(Side::kMa)};
  }
};

}  // namespace armals

#endif  // ARMALS_CORE_MODEL_ORDERS_H_
