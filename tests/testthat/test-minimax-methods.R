test_that("the paper's covariance is that of its section 7", {
  fit <- arima_minimax(arma_series(200, 1), c(1, 0, 1), k = 40)
  slopes <- numeric_jacobian(function(at) errors_at(fit, at), coef(fit))
  expected <- fit$objective / (40 - 3) * solve(crossprod(slopes))
  expect_near(vcov(fit, type = "paper"), expected, 1e-8)
  expect_error(
    vcov(update(fit, power = 1), type = "paper"), "`type`",
    class = "armals_error"
  )
})

test_that("the sandwich has its Gaussian limits", {
  x <- arma_series(1e5, 2, 0.5, numeric())
  least_squares <- errors_of(arima_ls(x, c(1, 0, 0)))
  has_ratio <- function(expected, ...) {
    fit <- arima_minimax(x, c(1, 0, 0), ...)
    expect_near(errors_of(fit) / least_squares / expected, c(1, 1), 0.05)
    expect_near(errors_of(fit, "robust") / errors_of(fit), c(1, 1), 0.05)
  }
  cutoff <- qnorm(0.95)
  has_ratio(1 / sqrt(0.1 + 2 * cutoff * dnorm(cutoff)), k = 0.1)
  has_ratio(sqrt(0.1) / (2 * dnorm(cutoff)), k = 0.1, power = 1)
  has_ratio(sqrt(pi / 2), k = Inf, power = 1)
  has_ratio(sqrt(15) / 3, k = Inf, power = 4)
  quartile <- arima_minimax(x, c(1, 0, 0), k = Inf, power = 1, cost = c(1, 3))
  expect_equal(
    errors_of(quartile)[1] / least_squares[1],
    sqrt(3 / 16) / dnorm(qnorm(0.75)),
    tolerance = 0.05
  )
})

test_that("the sandwich matches the spread for skewed errors and costs", {
  set.seed(3)
  draws <- replicate(400, {
    x <- stats::filter(rgamma(1500, 4), 0.5, "recursive")
    fit <- arima_minimax(x[-(1:50)], c(1, 0, 0), k = 0.2, cost = c(3, 1))
    cbind(coef(fit), errors_of(fit))
  })
  expect_near(
    rowMeans(draws[, 2, ]) / apply(draws[, 1, ], 1, sd), c(1, 1), 0.12
  )
})

test_that("standard errors that do not exist are NA, with the reason", {
  is_unavailable <- function(fit, reason) {
    expect_warning(
      errors <- errors_of(fit), reason,
      class = "armals_no_standard_errors"
    )
    expect_true(all(is.na(errors) & !is.nan(errors)))
    expect_output(print(fit), "standard errors are NA")
  }
  is_unavailable(arima_minimax(lh, c(1, 0, 0), k = 2), "too small.*bootstrap")
  is_unavailable(arima_minimax(rep(0:3, 50), k = 40), "no usable density")
  is_unavailable(
    arima_minimax(Nile, c(0, 1, 1), k = 0.5, cost = 1:2), "unequal costs"
  )
})

test_that("the bootstrap agrees with the sandwich, and repeats", {
  x <- c(NA, arma_series(600, 4, 0.5, numeric()) + (1:600) / 100)
  fit <- arima_minimax(x, c(1, 0, 0),
    include.drift = TRUE, k = 0.3, cost = c(1, 3), control = list(starts = 1)
  )
  before <- .Random.seed
  limits <- confint(fit, type = "bootstrap", replicates = 399, seed = 1)
  expect_identical(.Random.seed, before)
  expect_identical(dimnames(limits), dimnames(confint(fit)))
  expect_near((limits - confint(fit)) / errors_of(fit), numeric(6), 0.8)
  short <- function(threads) {
    confint(fit, "ar1", 0.8, "bootstrap", 19, seed = 2, threads = threads)
  }
  expect_identical(short(1), short(2))
  expect_error(confint(fit, type = "bootstrap", replicates = 5), "`replicates`")
  expect_error(confint(fit, "ma1", type = "bootstrap"), "`parm`")
})

test_that("a stored fit has the methods of a least-squares fit", {
  z <- cbind(z = cos(1:72))
  path <- tempfile()
  saveRDS(
    arima_minimax(USAccDeaths, c(0, 1, 1), c(0, 1, 1), z, lambda = 0, k = 0.3),
    path
  )
  fit <- readRDS(path)
  unlink(path)
  expect_s3_class(fit, c("armals_minimax", "armals", "Arima"), exact = TRUE)
  twin <- arima_ls(
    USAccDeaths, c(0, 1, 1), c(0, 1, 1), z,
    lambda = 0, fixed = coef(fit)
  )
  expect_equal(predict(fit, newxreg = 1:3), predict(twin, newxreg = 1:3))
  expect_equal(fitted(fit), fitted(twin))
  expect_equal(fit$loglik, twin$loglik)
  expect_equal(
    simulate(fit, xreg = 1:3, seed = 1), simulate(twin, xreg = 1:3, seed = 1)
  )
  expect_identical(coef(update(fit)), coef(fit))
  expect_identical(update(fit, k = 20)$call$k, 20)
  expect_output(print(fit), "minimax \\(exact\\), k = 18, power 2")
  skip_if_not_installed("forecast")
  plain <- arima_minimax(lh, c(1, 0, 0))
  expect_equal(forecast::forecast(plain, 3)$mean, predict(plain, 3)$pred)
})

test_that("the summary compares the fit with least squares", {
  x <- arma_series(200, 5)
  fit <- arima_minimax(x, c(1, 0, 1), k = 20, power = 1, cost = c(1, 2))
  css <- arima_ls(x, c(1, 0, 1))
  result <- summary(fit, lag = 20)
  sums <- function(fit, k) sum_of_largest(errors_at(fit), k, 1, c(1, 2))
  expect_equal(result$gain, 1 - sums(fit, 20) / sums(css, 20))
  expect_equal(result$loss, sums(fit, 199) / sums(css, 199) - 1)
  tests <- sapply(list(fit, css), function(fit) {
    Box.test(errors_at(fit), 20, "Ljung-Box", fitdf = 2)$p.value
  })
  expect_equal(result$comparison$p.value, tests)
  expect_output(print(result), "Gain on the 20 largest")
})

test_that("partial sums compare fits on the errors that they share", {
  nls <- arima_ls(lh, c(1, 0, 0))
  fit <- arima_minimax(lh, c(3, 0, 0), k = 9)
  table <- partial_sums(nls, three = fit, update(fit, k = 20))
  expect_named(table, c("j", "nls", "three", "exact_20"))
  expect_equal(table$nls, cumsum(sort(residuals(nls)[-(1:3)]^2, TRUE)))
  expect_equal(table$three[9], fit$objective)
  expect_equal(
    partial_sums(a = fit, j = 4, power = 1, cost = 2:1)$a,
    sum_of_largest(errors_at(fit), 4, 1, 2:1)
  )
  expect_error(partial_sums(fit, j = 46), "`j`.*45", class = "armals_error")
  expect_error(partial_sums(fit, 1:3), "number 2", class = "armals_error")
  expect_error(
    partial_sums(fit, arima_ls(Nile)), "series",
    class = "armals_error"
  )
  expect_error(partial_sums(), "`fit`", class = "armals_error")
})

test_that("the plots draw, and leave the layout as it was", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  fit <- arima_minimax(lh, c(1, 0, 0), k = 9)
  for (which in c("selection", "diagnostics", "roots")) {
    expect_invisible(plot(fit, which, main = "Title"))
  }
  expect_identical(graphics::par("mfrow"), c(1L, 1L))
  plot(fit, n.ahead = 30)
  expect_gt(graphics::par("usr")[2], 78)
  expect_silent(plot(update(fit, fixed = coef(fit))))

  # The curve is the gain over least squares.
  gains <- partial_sums(arima_ls(lh, c(1, 0, 0)))[[2]] - partial_sums(fit)$fit
  plot(partial_sums(fit), yaxs = "i")
  expect_equal(graphics::par("usr")[3:4], range(gains))
  expect_silent(plot(partial_sums(arima_ls(lh))[1:10, ]))
})
