# A whole css fit of ARMA(1,1) at n = 1e6, in passes of the bare residual
# recursion.
source("helper-timing.R")
set.seed(1)

bare_pass <- Rcpp::cppFunction("
  double bare_pass(Rcpp::NumericVector x, double ar, double ma, double mean) {
    const double* y = x.begin();
    const R_xlen_t n = x.size();
    double error = 0;
    double sum = 0;
    for (R_xlen_t t = 1; t < n; ++t) {
      error = (y[t] - mean) - ar * (y[t - 1] - mean) - ma * error;
      sum += error * error;
    }
    return sum;
  }")

x <- 10 + as.vector(arima.sim(list(ar = 0.7, ma = -0.3), 1e6))
seconds <- time_together(
  fit = arima_ls(x, c(1, 0, 1)), pass = bare_pass(x, 0.7, -0.3, 10)
)
report(data.frame(
  fit_ms = 1000 * seconds[["fit"]], pass_ms = 1000 * seconds[["pass"]],
  passes = seconds[["fit"]] / seconds[["pass"]]
), "bare-pass")
