// Builds a named R list. Rcpp's lists and vectors each enter a table of protected
// objects, which would cost a short fit a fifth of its time.
#ifndef ARMALS_NAMED_LIST_H_
#define ARMALS_NAMED_LIST_H_

#include <Rcpp/Lightest>

namespace armals::r {

class NamedList {
 public:
  explicit NamedList(R_xlen_t size)
      : values_(Rf_allocVector(VECSXP, size)), names_(Rf_allocVector(STRSXP, size)) {}

  // Returns `value`, which the list now protects from the garbage collector.
  SEXP add(const char* name, SEXP value) {
    SET_VECTOR_ELT(values_, filled_, value);
    SET_STRING_ELT(names_, filled_++, Rf_mkChar(name));
    return value;
  }

  SEXP finish() {
    Rf_setAttrib(values_, R_NamesSymbol, names_);
    return values_;
  }

 private:
  Rcpp::Shield<SEXP> values_;
  Rcpp::Shield<SEXP> names_;
  R_xlen_t filled_ = 0;
};

inline SEXP flag(bool value) { return Rf_ScalarLogical(value ? 1 : 0); }

}  // namespace armals::r

#endif  // ARMALS_NAMED_LIST_H_
