// A short cut through R's new_model(), whose checks cost half as much as fitting a short
// series. It only recognises the plainest valid calls, and leaves every error to R.
#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <string>

#include "convert.h"
#include "named_list.h"

using armals::Index;
namespace r = armals::r;

namespace {

// All are well inside R's limits.
constexpr Index kLongestPlainSeries = 5000;
constexpr double kLargestPlainOrder = 5;
constexpr double kLongestPlainPeriod = 366;

struct PlainOrder {
  int ar = 0;
  int differences = 0;
  int ma = 0;
};

bool is_whole(double value, double least, double most) {
  return value >= least && value <= most && value == std::floor(value);
}

bool has_attribute(SEXP values, SEXP name) {
  return Rf_getAttrib(values, name) != R_NilValue;
}

bool is_flag(SEXP value, bool wanted) {
  return TYPEOF(value) == LGLSXP && Rf_xlength(value) == 1 &&
         LOGICAL_ELT(value, 0) == (wanted ? 1 : 0);
}

std::optional<PlainOrder> plain_order(SEXP order) {
  const bool is_real = TYPEOF(order) == REALSXP;
  if ((!is_real && TYPEOF(order) != INTSXP) || Rf_xlength(order) != 3 ||
      Rf_isObject(order) != FALSE) {
    return std::nullopt;
  }
  std::array<int, 3> values{};
  for (Index j = 0; j < 3; ++j) {
    const double value = is_real ? REAL_ELT(order, j) : INTEGER_ELT(order, j);
    if (!is_whole(value, 0, kLargestPlainOrder)) return std::nullopt;
    values[j] = static_cast<int>(value);
  }
  return PlainOrder{values[0], values[1], values[2]};
}

// The frequency of a short vector of doubles, or of a ts of them.
std::optional<int> plain_period(SEXP x) {
  if (TYPEOF(x) != REALSXP || Rf_xlength(x) == 0 || Rf_xlength(x) > kLongestPlainSeries ||
      has_attribute(x, R_DimSymbol) || has_attribute(x, R_NamesSymbol)) {
    return std::nullopt;
  }
  SEXP classes = Rf_getAttrib(x, R_ClassSymbol);
  SEXP tsp = Rf_getAttrib(x, R_TspSymbol);
  if (classes == R_NilValue && tsp == R_NilValue) return 1;
  if (Rf_xlength(classes) != 1 || Rf_inherits(x, "ts") == FALSE ||
      TYPEOF(tsp) != REALSXP || !is_whole(REAL_ELT(tsp, 2), 1, kLongestPlainPeriod)) {
    return std::nullopt;
  }
  return static_cast<int>(REAL_ELT(tsp, 2));
}

SEXP as_ts(SEXP x) {
  if (Rf_isObject(x) != FALSE) return x;
  const Index n = Rf_xlength(x);
  const Rcpp::Shield<SEXP> series(Rf_allocVector(REALSXP, n));
  std::copy_n(REAL_RO(x), n, REAL(series));
  const Rcpp::Shield<SEXP> tsp(Rf_allocVector(REALSXP, 3));
  std::fill_n(REAL(tsp), 3, 1.0);
  REAL(tsp)[1] = static_cast<double>(n);
  Rf_setAttrib(series, R_TspSymbol, tsp);
  Rf_classgets(series, Rcpp::Shield<SEXP>(Rf_mkString("ts")));
  return series;
}

SEXP arma_field(const PlainOrder& order, const PlainOrder& seasonal, int period) {
  const std::array values{order.ar, order.ma,          seasonal.ar,         seasonal.ma,
                          period,   order.differences, seasonal.differences};
  SEXP arma = Rf_allocVector(INTSXP, values.size());
  std::copy(values.begin(), values.end(), INTEGER(arma));
  return arma;
}

SEXP coefficient_names(const PlainOrder& order, const PlainOrder& seasonal,
                       bool has_mean) {
  const Rcpp::Shield<SEXP> names(Rf_allocVector(
      STRSXP, order.ar + order.ma + seasonal.ar + seasonal.ma + (has_mean ? 1 : 0)));
  Index next = 0;
  const auto add_lags = [&](const std::string& prefix, int lags) {
    for (int lag = 1; lag <= lags; ++lag) {
      SET_STRING_ELT(names, next++, Rf_mkChar((prefix + std::to_string(lag)).c_str()));
    }
  };
  add_lags("ar", order.ar);
  add_lags("ma", order.ma);
  add_lags("sar", seasonal.ar);
  add_lags("sma", seasonal.ma);
  if (has_mean) SET_STRING_ELT(names, next, Rf_mkChar("intercept"));
  return names;
}

}  // namespace

// What new_model() would return without regressors, or NULL if the call is not plain.
// [[Rcpp::export(rng = false)]]
SEXP core_plain_model(SEXP x, SEXP settings) {
  SEXP given_seasonal = r::field(settings, "seasonal");
  SEXP include_mean = r::field(settings, "include.mean");
  const std::optional<int> period = plain_period(x);
  const std::optional<PlainOrder> order = plain_order(r::field(settings, "order"));
  const std::optional<PlainOrder> seasonal =
      given_seasonal == R_NilValue ? PlainOrder() : plain_order(given_seasonal);
  if (!period || !order || !seasonal ||
      (*period == 1 && seasonal->ar + seasonal->differences + seasonal->ma > 0) ||
      !(is_flag(include_mean, true) || is_flag(include_mean, false)) ||
      !is_flag(r::field(settings, "include.drift"), false)) {
    return R_NilValue;
  }
  for (const char* name : {"fixed", "init", "lambda"}) {
    if (r::field(settings, name) != R_NilValue) return R_NilValue;
  }

  const bool has_mean =
      is_flag(include_mean, true) && order->differences + seasonal->differences == 0;
  r::NamedList model(15);
  SEXP series = model.add("x", as_ts(x));
  model.add("y", series);
  model.add("tsp", Rf_getAttrib(series, R_TspSymbol));
  model.add("grid", R_NilValue);
  model.add("xreg", R_NilValue);
  model.add("arma", arma_field(*order, *seasonal, *period));
  model.add("has_mean", r::flag(has_mean));
  model.add("has_drift", r::flag(false));
  model.add("lambda", R_NilValue);
  const Index count =
      Rf_xlength(model.add("names", coefficient_names(*order, *seasonal, has_mean)));
  model.add("regressor_names", R_NilValue);
  SEXP free = model.add("fixed", Rf_allocVector(REALSXP, count));
  std::fill_n(REAL(free), count, NA_REAL);
  model.add("init", free);
  model.add("conditioning", r::field(settings, "n.cond"));
  model.add("control", r::field(settings, "control"));
  return model.finish();
}
