# 100,000 series of length 100, beside a loop over arima() on 2,000 of them.
source("helper-timing.R")
set.seed(1)
count <- 1e5
shocks <- matrix(rnorm(150 * count), 150)
paths <- stats::filter(shocks[-1, ] - 0.3 * shocks[-150, ], 0.7, "recursive")
series <- 10 + unclass(paths)[50:149, ]
rm(shocks, paths)

run <- function(threads) arima_batch(series, c(1, 0, 1), threads = threads)
extra <- peak_extra_bytes(run(1))
seconds <- time_together(
  one = run(1), two = run(2),
  arima = for (j in 1:2000) arima(series[, j], c(1, 0, 1), method = "CSS")
)
report(data.frame(
  one_thread_s = seconds[["one"]], two_threads_s = seconds[["two"]],
  ratio_to_arima = seconds[["arima"]] * count / 2000 / seconds[["one"]],
  gain_of_two = seconds[["one"]] / seconds[["two"]],
  extra_memory_over_data = extra / (8 * length(series))
), "batch")
