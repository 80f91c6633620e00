# Time and peak memory of ARMA(1,1) fits to long series.
source("helper-timing.R")
set.seed(1)

measure <- function(n) {
  x <- 10 + as.vector(arima.sim(list(ar = 0.7, ma = -0.3), n))
  do.call(rbind, lapply(c("css", "uls", "ml"), function(method) {
    fit <- function() arima_ls(x, c(1, 0, 1), method = method)
    data.frame(
      n, method,
      doubles_per_observation = peak_extra_bytes(fit()) / 8 / n,
      ns_per_observation = 1e9 * time_together(fit()) / n
    )
  }))
}

report(rbind(measure(1e6), measure(1e7)), "scaling")
