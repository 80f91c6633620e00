# arima_auto() on all M3 series, and beside forecast::auto.arima() on a random
# sample of them. Usage: Rscript auto.R m3.csv.gz
source("helper-timing.R")
collection <- read_m3()

score <- function(choose, item) {
  start <- Sys.time()
  fit <- attempt(choose(item$x))
  seconds <- as.numeric(Sys.time() - start, units = "secs")
  if (is.null(fit)) {
    return(c(mase = NA, seconds = seconds))
  }
  errors <- forecast::forecast(fit, h = length(item$future))$mean - item$future
  naive <- mean(abs(diff(item$x, frequency(item$x))))
  c(mase = mean(abs(errors)) / naive, seconds = seconds)
}

compare <- function(period) {
  items <- Filter(function(item) item$period == period, collection)
  set.seed(1)
  chosen <- sample(length(items), min(length(items), 200))
  everything <- vapply(items, score, numeric(2), choose = arima_auto)
  paired <- vapply(items[chosen], function(item) {
    c(score(arima_auto, item), score(forecast::auto.arima, item))
  }, numeric(4))
  means <- rowMeans(paired)
  data.frame(
    period,
    series = length(items), failures = sum(is.na(everything[1, ])),
    mase = mean(everything[1, ]), sampled = length(chosen),
    sample_mase = means[[1]], peer_mase = means[[3]],
    difference_se = sd(paired[1, ] - paired[3, ]) / sqrt(length(chosen)),
    speed_ratio = means[[4]] / means[[2]]
  )
}

periods <- c("yearly", "quarterly", "monthly", "other")
report(do.call(rbind, lapply(periods, compare)), "auto")
