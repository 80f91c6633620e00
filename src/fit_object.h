// The R list that a univariate fit is. Stored fits depend on its layout.
#ifndef ARMALS_FIT_OBJECT_H_
#define ARMALS_FIT_OBJECT_H_

#include "convert.h"

namespace armals::r {

// What R knows about a fit before it is made.
struct FitOrigin {
  SEXP model;  // from new_model()
  SEXP settings;
  SEXP call;
  SEXP series;  // a label
};

// Any warnings are in an attribute, for R's finish_fit() to raise.
SEXP fit_object(const FitOrigin& origin, const Problem& problem, const Fit& fit,
                Monitor& monitor);

}  // namespace armals::r

#endif  // ARMALS_FIT_OBJECT_H_
