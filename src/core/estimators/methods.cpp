#include <array>

#include "core/estimators/estimator.h"

namespace armals {
namespace {

constexpr std::array<Method, 11> kMethods{{
    {"css", estimate_css, false, Instruments::kEfficient},
    {"uls", estimate_uls, true, Instruments::kEfficient},
    {"ml", estimate_ml, true, Instruments::kEfficient},
    {"iols", estimate_iols, false, Instruments::kRegressors},
    {"hr", estimate_hr, false, Instruments::kTwoStage},
    {"kp", estimate_kp, false, Instruments::kEfficient},
    {"lls", estimate_lls, false, Instruments::kEfficient},
    {"fgn", estimate_fgn, false, Instruments::kEfficient},
    {"moments", estimate_moments, false, Instruments::kAutocorrelations},
    {"gzw", estimate_gzw, false, Instruments::kFirstLags},
    {"innovations", estimate_innovations, false, Instruments::kFirstLags},
}};

}  // namespace

const Method& find_method(const std::string& name) {
  for (const Method& method : kMethods) {
    if (name == method.name) return method;
  }
  throw Error("bad_argument", "`method` \"" + name + "\" is not known.");
}

}  // namespace armals
