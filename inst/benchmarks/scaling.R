# Time and peak memory of ARMA(1,1) fits to long series. Memory is read from
# /proc, so that part needs Linux.
source("helper-timing.R")
set.seed(1)

resident_bytes <- function(field) {
  line <- grep(field, readLines("/proc/self/status"), value = TRUE)
  1024 * as.numeric(gsub("[^0-9]", "", line))
}

peak_extra_bytes <- function(code) {
  gc()
  writeLines("5", "/proc/self/clear_refs") # resets this process's peak
  before <- resident_bytes("VmRSS")
  force(code)
  resident_bytes("VmHWM") - before
}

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
