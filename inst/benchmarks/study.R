# arma_study() beside an R loop over arima.sim() and arima(), for MA(1) at n =
# 100.
source("helper-timing.R")
set.seed(1)

compare <- function(mean) {
  study <- function(threads) {
    arma_study(
      list(ma = 0.5),
      n = 100, replications = 1e5, include.mean = mean, threads = threads
    )
  }
  seconds <- time_together(
    one = study(1), two = study(2),
    loop = for (i in 1:500) {
      arima(
        arima.sim(list(ma = 0.5), 100), c(0, 0, 1),
        include.mean = mean, method = "CSS"
      )
    }
  )
  data.frame(
    mean,
    microseconds = 10 * seconds[["one"]],
    ratio_to_loop = 200 * seconds[["loop"]] / seconds[["one"]],
    gain_of_two = seconds[["one"]] / seconds[["two"]]
  )
}

report(rbind(compare(TRUE), compare(FALSE)), "study")
