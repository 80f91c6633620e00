# The seeded studies behind the vignettes. Each has the seed 1.
library(armals)

as_published <- function(method, ...) {
  list(method = method, control = armals_control(as.published = TRUE, ...))
}

seeded <- function(...) {
  set.seed(1)
  as.data.frame(arma_study(..., progress = FALSE))
}

# Tables II to V of the MA(1) paper, which leaves out the runs that fail.
ma1_tables <- function() {
  grid <- expand.grid(
    method = c("lls", "fgn"), presample = c("zero", "backcast"),
    stringsAsFactors = FALSE
  )
  estimators <- Map(as_published, grid$method, presample = grid$presample)
  names(estimators) <- paste(grid$method, grid$presample)
  study <- seeded(
    lapply(-9:9 / 10, function(theta) list(ma = theta)), estimators,
    n = c(30, 100), replications = 5000, include.mean = FALSE, burn.in = 100,
    unconverged = "drop"
  )
  cbind(
    grid[match(study$estimator, names(estimators)), ],
    theta = study$true, study
  )
}

# Tables VI and VII, from CSV files with a column `value`.
ma1_examples <- function(folder) {
  read <- function(name) utils::read.csv(file.path(folder, name))$value
  series <- list(ibm = read("ibm.csv"), tobacco = log(read("tobacco.csv")))
  grid <- expand.grid(
    method = c("gzw", "lls", "fgn", "ml"), series = names(series),
    stringsAsFactors = FALSE
  )
  cbind(grid, t(mapply(function(method, name) {
    fit <- do.call(
      arima_ls, c(list(series[[name]], c(0, 1, 1)), as_published(method))
    )
    c(
      estimate = coef(fit)[[1]], std.error = sqrt(vcov(fit)[[1]]),
      variance = fit$sigma2, aic = nobs(fit) * log(fit$sigma2) + 2
    )
  }, grid$method, grid$series, USE.NAMES = FALSE)))
}

# Table 7 of the minimax paper, at one sample size.
minimax_table_7 <- function(n) {
  finls <- function(k) c(as_published("finls"), k = k)
  study <- seeded(
    list(ma = -0.45), list(css = "css", "0.1" = finls(0.1), "0.2" = finls(0.2)),
    n = n, replications = 1000
  )
  least_squares <- study$estimator == "css"
  cbind(
    method = ifelse(least_squares, "css", "finls"),
    k = as.numeric(replace(study$estimator, least_squares, NA)), study
  )
}

minimax_coverage <- function() {
  laws <- c(normal = "normal", "t(5)" = "t", uniform = "uniform")
  seeded(
    lapply(laws, function(law) list(ma = -0.45, errors = law)),
    list(
      paper = list(method = "exact", vcov = "paper"),
      sandwich = list(method = "exact")
    ),
    n = c(500, 2000), replications = 2000, k = 0.1
  )
}

kapetanios_designs <- list(
  list(ar = 0.8, ma = -0.5), list(ar = 0.5, ma = -0.8),
  list(ar = 0.5, ma = 0.5),
  list(ar = 0.8, ma = 0.5), list(ar = 0.5, ma = 0.8),
  list(ar = 0.6, ma = c(0, 0.64)), list(ar = c(1, -0.64), ma = -0.6),
  list(ar = c(0, -0.64), ma = -0.6)
)

# Tables 1 to 3 of Kapetanios' note, and the defaults on the same samples.
iols_tables <- function() {
  one_start <- armals_control(starts = 1)
  study <- seeded(
    kapetanios_designs,
    list(
      iols = as_published("iols"), hr = as_published("hr"),
      kp = as_published("kp"),
      css_from_truth = list(method = "css", init = "true", control = one_start),
      css_from_hr = list(method = "css", control = one_start),
      default_iols = "iols", default_hr = "hr", default_kp = "kp"
    ),
    n = c(50, 100, 200, 400), replications = 1000, burn.in = 10
  )
  cbind(experiment = as.integer(study$design), method = study$estimator, study)
}

iols_table_4 <- function() {
  study <- seeded(
    list(ar = 0.2, ma = matrix(c(0.25, 0.15, -0.2, -0.1), 2)),
    list(
      iols = as_published("iols"), hr = as_published("hr"), css_from_hr = "css"
    ),
    n = c(50, 100, 200, 400), replications = 1000, burn.in = 10, form = "final"
  )
  cbind(method = study$estimator, study)
}

# Every method on the same designs, with its time for a fit and its share of the
# simulation.
estimator_guide <- function() {
  designs <- list(
    "MA(1), 0.5" = list(ma = 0.5), "MA(1), -0.9" = list(ma = -0.9),
    "ARMA(1,1)" = list(ar = 0.8, ma = 0.4),
    "ARMA(2,1)" = list(ar = c(1, -0.64), ma = -0.6)
  )
  methods <- c(
    "css", "uls", "ml", "iols", "hr", "kp", "lls", "fgn", "moments", "gzw",
    "innovations", "exact"
  )
  grid <- expand.grid(
    method = methods, design = names(designs), n = c(100, 1000),
    stringsAsFactors = FALSE
  )
  grid <- grid[startsWith(
    grid$design, "MA"
  ) | !grid$method %in% c("lls", "fgn"), ]
  do.call(rbind, Map(function(method, design, n) {
    start <- Sys.time()
    study <- seeded(
      designs[design], method,
      n = n, replications = 2000, threads = 1
    )
    seconds <- as.numeric(Sys.time() - start, units = "secs")
    arma <- study[study$term != "intercept", ]
    data.frame(
      method, design, n,
      mse = sum(arma$mse), coverage = mean(arma$coverage),
      microseconds = 1e6 * seconds / 2000
    )
  }, grid$method, grid$design, grid$n, USE.NAMES = FALSE))
}
