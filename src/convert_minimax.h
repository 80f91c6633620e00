// From R's description of a minimax fit to the core's.
#ifndef ARMALS_CONVERT_MINIMAX_H_
#define ARMALS_CONVERT_MINIMAX_H_

#include "convert.h"
#include "core/minimax/settings.h"

namespace armals::r {

// Reads the list that minimax_settings() builds in R.
MinimaxSettings as_minimax_settings(SEXP settings);

}  // namespace armals::r

#endif  // ARMALS_CONVERT_MINIMAX_H_
