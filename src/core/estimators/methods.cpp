#include "core/estimators/estimator.h"

namespace armals {

const std::vector<Method>& methods() {
  static const std::vector<Method> kMethods{
      {"css", estimate_css, false},
      {"uls", estimate_uls, true},
      {"ml", estimate_ml, true},
  };
  return kMethods;
}

const Method& find_method(const std::string& name) {
  for (const Method& method : methods()) {
    if (name == method.name) return method;
  }
  throw Error("bad_argument", "`method` \"" + name + "\" is not known.");
}

}  // namespace armals
