// Between R's vector models and the core's types.
#ifndef ARMALS_CONVERT_VARMA_H_
#define ARMALS_CONVERT_VARMA_H_

#include "convert.h"
#include "core/varma/fit.h"

namespace armals::r {

// From the list that new_varma_specification() builds in R.
varma::Specification as_varma_specification(SEXP specification);
// Views of the `x` and `xreg` of the list that new_varma_model() builds.
varma::Data as_varma_data(SEXP model);
// From the list that new_varma_process() builds.
varma::Process as_varma_process(SEXP process);

// A double matrix, which must have this many columns.
MatrixView as_columns(SEXP values, Index columns);

}  // namespace armals::r

#endif  // ARMALS_CONVERT_VARMA_H_
