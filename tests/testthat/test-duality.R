test_that("arma_vcov() gives the textbook covariances", {
  expect_equal(arma_vcov(ar = 0.6, n = 50)[[1]], 0.64 / 50)
  expect_equal(
    unname(arma_vcov(ma = c(-0.5, 0.3))), unname(arma_vcov(ar = c(0.5, -0.3)))
  )
  expect_equal(
    unname(arma_vcov(ar = c(0.5, -0.3))),
    solve(dense_covariance(c(1, -0.5, 0.3), 1, 2))
  )
  information <- 1 / matrix(c(1 - 0.7^2, 1 + 0.28, 1 + 0.28, 1 - 0.4^2), 2)
  expect_equal(unname(arma_vcov(0.7, 0.4)), solve(information))
  # Section 6.2 of Manisera and Mazzali, from a sample.
  expect_near(
    diag(arma_vcov(0.8043, c(0.4254, -0.2432), 500)), c(0.0018, 0.0043, 0.0040),
    3e-4
  )
})

test_that("arma_vcov() agrees with a long fit, and refuses bad models", {
  set.seed(71)
  y <- arima.sim(list(ar = c(0.5, -0.3), ma = c(0.4, 0.25)), 50000)
  fit <- arima_ls(y, c(2, 0, 2), include.mean = FALSE)
  expect_near(
    arma_vcov(coef(fit)[1:2], coef(fit)[3:4], 50000) / vcov(fit), rep(1, 16),
    0.1
  )
  expect_error(arma_vcov(1), "`ar` is not stationary")
  expect_error(arma_vcov(ma = c(0, 1.2)), "`ma` is not invertible")
  expect_error(arma_vcov(0.5, -0.5), "common root")
  expect_error(arma_vcov(), "Give")
  expect_error(arma_vcov(NA), "`ar`")
})

test_that("the two errors sum to O(1/n), for skewed errors too", {
  set.seed(72)
  for (errors in list(rnorm, function(n) rexp(n) - 1)) {
    size <- function(n) {
      result <- arma_duality(
        c(0.5, -0.3), n,
        replications = 100, errors = errors
      )
      c(sqrt(n * mean(result$ar^2)), n * sqrt(mean(result$remainder^2)))
    }
    expect_near(log(size(3200) / size(200)), c(0, 0), 0.4)
  }
})

test_that("the duality prints, plots and checks its arguments", {
  pdf(NULL)
  on.exit(dev.off())
  for (replications in c(1, 5)) {
    result <- arma_duality(
      0.5, 100,
      errors = rt, df = 5, replications = replications
    )
    expect_output(print(result), "AR \\+ MA")
    expect_identical(plot(result), result)
  }
  expect_error(arma_duality(1.2, 100), "`theta`")
  expect_error(arma_duality(0.5, 2), "`n`")
  expect_error(arma_duality(0.5, 50, errors = function(n) 1), "`errors`")
})
