# ARMA(1,1) with a mean, beside arima(), arima0() and gretl, on one thread.
# Needs gretlcli, which is timed inside its own process.
source("helper-timing.R")
set.seed(1)

time_gretl <- function(x, method) {
  files <- tempfile(fileext = c(".csv", ".inp"))
  on.exit(unlink(files))
  utils::write.csv(data.frame(y = x), files[1], row.names = FALSE)
  times <- ceiling(2e4 / length(x))
  writeLines(c(
    paste("open", files[1], "--quiet"), "setobs 1 1 --special-time-series",
    "loop 3 --quiet", "set stopwatch", paste("loop", times, "--quiet"),
    paste("arma 1 1 ; y --quiet", if (method == "css") "--conditional"),
    "endloop", "printf \"seconds %.9f\\n\", $stopwatch", "endloop"
  ), files[2])
  output <- system2(
    "gretlcli", c("-b", files[2]), TRUE,
    env = "OMP_NUM_THREADS=1"
  )
  median(
    as.numeric(sub("seconds", "", grep("^seconds", output, value = TRUE)))
  ) / times
}

# Short series differ in their iterations, so several are timed.
compare <- function(n) {
  series <- replicate(min(20, ceiling(1e5 / n)), simplify = FALSE, {
    10 + as.vector(arima.sim(list(ar = 0.7, ma = -0.3), n))
  })
  do.call(rbind, lapply(c("css", "ml"), function(method) {
    upper <- toupper(method)
    # gretl repeats one series at a time, so the others do too, right before it.
    seconds <- rowSums(vapply(series, function(x) {
      in_r <- time_together(
        armals = arima_ls(x, c(1, 0, 1), method = method),
        arima = arima(x, c(1, 0, 1), method = upper),
        arima0 = arima0(x, c(1, 0, 1), method = upper),
        rounds = 3, seconds = 0.05
      )
      c(in_r, gretl = time_gretl(x, method))
    }, numeric(4)))
    data.frame(
      n = as.integer(n), method,
      armals_ms = 1000 * seconds[[1]] / length(series),
      t(seconds[-1] / seconds[[1]])
    )
  }))
}

report(do.call(rbind, lapply(10^(2:6), compare)), "peers")
