test_that("moments follows the notes for white noise, AR(1) and MA(1)", {
  r1 <- acf(lh, plot = FALSE)$acf[2]
  expect_equal(coef(arima_ls(lh, method = "moments")), c(intercept = mean(lh)))
  fit <- arima_ls(lh, c(1, 0, 0), method = "moments")
  expect_equal(unname(coef(fit)), c(r1, mean(lh)))
  expect_equal(summary(fit)$constant, mean(lh) * (1 - r1))

  r1 <- acf(diff(Nile), plot = FALSE)$acf[2]
  fit <- arima_ls(Nile, c(0, 1, 1), method = "moments")
  theta <- coef(fit)[[1]]
  expect_equal(theta, (1 - sqrt(1 - 4 * r1^2)) / (2 * r1))
  # The known large-sample variance of this estimator.
  powers <- sum(c(1, 1, 4, 1, 1) * theta^c(0, 2, 4, 6, 8))
  expect_equal(vcov(fit)[[1]], powers / (1 - theta^2)^2 / 99)
  uncorrelated <- rep(c(1, 0, -1, 0), 5)
  expect_near(
    coef(arima_ls(uncorrelated, c(0, 0, 1), method = "moments")), c(0, 0), 1e-12
  )
})

test_that("moments matches the first p + q autocorrelations", {
  set.seed(41)
  for (order in list(c(3, 0), c(0, 3), c(1, 1), c(2, 2), c(1, 3))) {
    model <- list(
      ar = c(0.7, -0.4, 0.1)[0:order[1]], ma = c(0.3, 0.3, 0.2)[0:order[2]]
    )
    x <- arima.sim(model, 4000)
    fit <- arima_ls(x, c(order[1], 0, order[2]), method = "moments")
    expect_near(
      ARMAacf(fit$model$phi, fit$model$theta, sum(order))[0:sum(order) + 1],
      acf(x, sum(order), plot = FALSE)$acf, 1e-9
    )
    expect_lt(max(inverse_roots(fit)$modulus), 1)
  }
})

test_that("moments without a real solution is on the boundary, and says why", {
  expect_warning(
    fit <- arima_ls(lh, c(0, 0, 1), method = "moments"), "0.576.*1/2",
    class = "armals_no_solution"
  )
  expect_identical(coef(fit)[["ma1"]], 1)
  expect_identical(fit$var.coef[1, 1], NA_real_)
  for (q in 2:4) {
    expect_warning(
      fit <- arima_ls(WWWusage, c(0, 0, q), method = "moments"),
      class = "armals_no_solution"
    )
    expect_near(max(inverse_roots(fit)$modulus), 1, 1e-5)
  }
})

test_that("css on an autoregression is lm()", {
  for (x in list(lh, uspop, log(lynx))) {
    lags <- embed(x, 4)
    line <- lm(lags[, 1] ~ lags[, -1])
    fit <- quietly(arima_ls(x, c(3, 0, 0)))
    expect_near(c(summary(fit)$constant, coef(fit)[1:3]), coef(line), 1e-10)
    expect_near(
      errors_of(fit)[1:3] * sqrt(nobs(line) / df.residual(line)),
      coef(summary(line))[-1, 2], 1e-6
    )
    expect_identical(fit$iterations, 0L)
  }
})

test_that("gzw and innovations match their first psi weights", {
  x <- as.vector(LakeHuron)
  weights <- list(
    gzw = ARMAtoMA(plain_gzw(x, 9), lag.max = 3),
    innovations = plain_innovations(x, 9)[1:3]
  )
  for (method in names(weights)) {
    for (order in list(c(1, 0, 2), c(2, 0, 1), c(3, 0, 0))) {
      fit <- arima_ls(x, order, method = method, control = list(long.ar = 9))
      expect_near(
        ARMAtoMA(fit$model$phi, fit$model$theta, 3), weights[[method]], 1e-9
      )
    }
    fit <- arima_ls(Nile, c(0, 1, 1), method = method)
    expect_equal(vcov(fit)[[1]], 1 / 99)
    expect_error(update(fit, control = list(long.ar = 99)), "`long.ar` is 99")
    expect_error(
      arima_ls(nottem, seasonal = c(1, 0, 0), method = method), "seasonal"
    )
  }
})
