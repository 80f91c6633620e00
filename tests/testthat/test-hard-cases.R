optimising <- c("css", "uls", "ml")

every_method <- names(method_titles)

# The richest small model that a method takes.
small_order <- function(method, d = 0) c(!method %in% c("lls", "fgn"), d, 1)

test_that("ml fits near a unit root, and says so", {
  cases <- list(
    list(uspop, c(1, 0, 1)), list(airmiles, c(2, 0, 2)),
    list(co2, c(1, 0, 1), c(1, 0, 1)),
    list(AirPassengers, c(1, 0, 0), c(1, 0, 0))
  )
  for (case in cases) {
    expect_warning(
      fit <- do.call(arima_ls, c(case, method = "ml")),
      class = "armals_near_unit_root"
    )
    expect_true(fit$converged)
    expect_true(all(errors_of(fit) > 0))
    errors <- case[[1]] - coef(fit)[["intercept"]]
    # Beside two unit roots, the dense matrix is the less accurate of the two.
    expect_near(
      fit$loglik, dense_exact(errors, fit$arma, coef(fit))$loglik, 1e-4
    )
  }
})

test_that("a non-stationary css estimate warns and still forecasts", {
  expect_warning(
    fit <- arima_ls(uspop, c(1, 0, 0)), "differencing",
    class = "armals_not_stationary"
  )
  line <- coef(lm(uspop[-1] ~ uspop[-19]))
  expect_identical(fit$loglik, NA_real_)
  expect_near(predict(fit)$pred, line[1] + line[2] * uspop[19], 1e-6)
  expect_equal(predict(fit, 2)$se[2], sqrt(fit$sigma2 * (1 + line[[2]]^2)))
  expect_error(predict(fit, 1e5), "explosive")
})

test_that("scale, level and sign change nothing that they should not", {
  x <- diff(log(lynx))[1:48] + lh
  for (method in every_method) {
    plain <- arima_ls(x, small_order(method), method = method)
    ones <- rep(1, sum(small_order(method)))
    for (unit in c(1e-100, 1e-6, -1, 1e8, 1e100)) {
      fit <- arima_ls(x * unit, small_order(method), method = method)
      expect_near(coef(fit) / c(ones, unit), coef(plain), 1e-7)
      expect_near(errors_of(fit) / c(ones, abs(unit)), errors_of(plain), 1e-6)
    }
    fit <- arima_ls(x + 1e9, small_order(method), method = method)
    expect_near(coef(fit) - c(0 * ones, 1e9), coef(plain), 1e-5)
    expect_near(errors_of(fit), errors_of(plain), 1e-5)

    xreg <- cbind(a = sin(1:48), b = 1:48)
    plain <- arima_ls(x, small_order(method), xreg = xreg, method = method)
    fit <- update(plain, xreg = xreg %*% diag(c(1e-60, 1e60)))
    expect_near(
      errors_of(fit) * c(ones, 1, 1e-60, 1e60), errors_of(plain), 1e-7
    )
  }
  expect_error(arima_ls(x * 1e200), "Rescale")
})

test_that("short series fit, or the error gives the length needed", {
  short <- ts(USAccDeaths[1:35], frequency = 12)
  expect_error(
    arima_ls(short, c(1, 1, 0), c(2, 1, 0)), "at least 42",
    class = "armals_too_short"
  )
  fit <- quietly(arima_ls(short, c(1, 1, 0), c(2, 1, 0), method = "ml"))
  expect_near(fit$loglik, dense_exact(short, fit$arma, coef(fit))$loglik, 1e-6)
  for (method in optimising) {
    expect_true(arima_ls(lh[1:20], c(0, 0, 5), method = method)$converged)
    expect_error(
      arima_ls(1:3, c(2, 0, 2), method = method),
      class = "armals_too_short"
    )
  }
})

test_that("series without errors get exact forecasts and a warning", {
  pattern <- ts(rep(c(3.1, 1.7, 4.2, 1.5), 12) + 0.3 * (1:48), frequency = 4)
  for (method in optimising) {
    cases <- list(
      list(ts(rep(0.7, 48)), c(1, 0, 1)), list(ts(numeric(48)), c(0, 1, 1)),
      list(pattern, c(0, 1, 1), c(0, 1, 1)),
      list(pattern, c(1, 0, 0), c(0, 1, 0), include.drift = TRUE)
    )
    for (case in cases) {
      whole <- case[[1]]
      case[[1]] <- ts(whole[1:40], frequency = frequency(whole))
      if (method != "css") case[[1]][c(2, 20)] <- NA
      expect_warning(
        fit <- do.call(arima_ls, c(case, method = method)),
        class = "armals_perfect_fit"
      )
      expect_identical(fit$sigma2, 0)
      expect_near(unlist(predict(fit, 8)), c(whole[41:48], numeric(8)), 1e-10)
      expect_output(print(summary(fit)), "not available")
    }
  }
  expect_warning(
    fit <- arima_ls(2 * (1:30), c(1, 1, 0)),
    class = "armals_perfect_fit"
  )
  expect_near(predict(fit, 2)$pred, c(62, 64), 1e-8)
})

test_that("standard errors are finite, or NA with a reason", {
  set.seed(21)
  for (case in 1:40) {
    y <- if (case %% 2) rnorm(40) else diff(rnorm(41))
    fit <- quietly(arima_ls(y, c(2, 0, 2), method = optimising[case %% 3 + 1]))
    expect_false(any(is.nan(fit$var.coef)))
    expect_identical(anyNA(fit$var.coef), nzchar(fit$se.note))
    expect_true(all(diag(fit$var.coef) > 0, na.rm = TRUE))
  }
  fit <- arima_ls(
    lh, c(1, 0, 1),
    init = c(0, 0, NA), control = list(starts = 1, maxit = 0)
  ) |>
    quietly()
  expect_output(print(fit), "roots cancel|roots\\scancel")
  expect_warning(vcov(fit), class = "armals_no_standard_errors")
})

test_that("a regressor that cannot be estimated is named", {
  time <- 1:48
  fit <- function(xreg, d = 0) arima_ls(lh, c(1, d, 0), xreg = xreg)
  expect_error(
    fit(cbind(time, twice = 0.1 * time)), "`twice` is a combination",
    class = "armals_collinear"
  )
  expect_error(fit(cbind(time, none = 0)), "`none` is all zero")
  expect_error(
    fit(cbind(level = 0.3, time), 1), "`level` is removed by differencing"
  )
  expect_error(
    arima_ls(lh, c(0, 2, 0), include.drift = TRUE), "`drift` is removed"
  )
  expect_named(coef(arima_ls(lh, c(1, 1, 0), xreg = 1:48)), c("ar1", "1:48"))
})

test_that("gaps anywhere are exact, and select ml", {
  set.seed(22)
  y <- replace(as.vector(LakeHuron), c(1, sample(98, 47), 98), NA)
  xreg <- replace(sin(1:98), 50:52, NA)
  expect_message(
    fit <- arima_ls(y, c(1, 0, 1), xreg = xreg), "ml",
    class = "armals_message"
  )
  dense <- dense_exact(y, fit$arma, coef(fit), cbind(1, xreg))
  expect_near(fit$loglik, dense$loglik, 1e-8)
  expect_identical(is.na(as.vector(residuals(fit))), is.na(y + xreg))
  expect_identical(nobs(fit), sum(!is.na(y + xreg)))
  expect_error(
    update(fit, method = "css"), "\"ml\" or \"uls\"",
    class = "armals_missing_values"
  )

  fit <- arima_ls(presidents, c(1, 0, 0), method = "ml")
  peer <- arima(presidents, c(1, 0, 0), method = "ML")
  expect_equal(coef(fit), coef(peer), tolerance = 1e-3)
  expect_equal(residuals(fit), residuals(peer), tolerance = 1e-3)
  expect_identical(
    coef(arima_ls(c(NA, lh, NA), c(1, 0, 1), method = "css")),
    coef(arima_ls(lh, c(1, 0, 1)))
  )
  no_march <- replace(USAccDeaths, cycle(USAccDeaths) == 3, NA)
  expect_error(
    arima_ls(no_march, seasonal = c(0, 1, 1), method = "ml"), "never observed"
  )
  expect_error(arima_ls(rep(NA, 9), method = "ml"), class = "armals_too_short")
})

test_that("a long series with half its values missing is recovered", {
  set.seed(23)
  y <- replace(
    arima.sim(list(ar = 0.8, ma = -0.4), 6000), sample(6000, 3000), NA
  )
  fit <- arima_ls(y, c(1, 0, 1), method = "ml")
  expect_lt(max(abs(coef(fit) - c(0.8, -0.4, 0)) / errors_of(fit)), 3)
})

test_that("long periods fit, and fractional ones get advice", {
  set.seed(24)
  for (period in c(52, 168, 365)) {
    model <- list(arma = c(1, 0, 0, 1, period, 0, 1), coef = c(0.5, -0.6))
    y <- ts(simulate_model(model, 5 * period), frequency = period)
    fit <- arima_ls(y, c(1, 0, 0), c(0, 1, 1), method = "ml")
    expect_lt(max(abs(coef(fit) - model$coef) / errors_of(fit)), 3.5)
    expect_equal(sum(residuals(fit)^2), fit$sigma2 * nobs(fit))
  }
  weekly <- ts(rnorm(200), frequency = 365.25 / 7)
  expect_error(arima_ls(weekly, seasonal = c(0, 1, 1)), "period = 52")
  expect_identical(tsp(residuals(arima_ls(weekly, c(1, 0, 0)))), tsp(weekly))
})

test_that("drift is per observation", {
  fit <- arima_ls(co2, seasonal = c(0, 1, 0), include.drift = TRUE)
  expect_equal(coef(fit)[["drift"]], mean(diff(co2, 12)) / 12)
  expect_equal(summary(fit)$constant, mean(diff(co2, 12)))
})

test_that("bad arguments are named", {
  bad <- function(pattern, ...) {
    expect_error(arima_ls(...), pattern, class = "armals_error")
  }
  bad("`x` has an infinite value in row 3", c(1, 2, Inf, 4, -Inf))
  bad("`xreg` has an infinite", lh, xreg = c(1:47, Inf))
  bad("`x` has no observations", numeric())
  bad("`x` is missing")
  bad("`x` must be a numeric", list(1, 2))
  bad("`x` must be one series", EuStockMarkets)
  bad("`order`", lh, c(-1, 0, 0))
  bad("`order`", lh, c(0.5, 0, 0))
  bad("`order`", lh, 1)
  bad("`order`.*limit", lh, c(1e9, 0, 0))
  bad(
    "`seasonal`.*limit", lh,
    seasonal = list(order = c(9, 0, 0), period = 999)
  )
  bad("`seasonal` needs a period", lh, seasonal = c(1, 0, 0))
  bad("`seasonal` must have", lh, seasonal = list(period = 4))
  bad("`fixed` has length 1", lh, c(1, 0, 0), fixed = 0.5)
  bad("`init` has length 3", lh, c(1, 0, 0), init = c(0, 0, 0))
  bad("`fixed` must hold", lh, fixed = "a")
  bad("`xreg` has 3 rows", lh, xreg = 1:3)
  bad("`xreg` has a column `ar1`", lh, c(1, 0, 0), xreg = cbind(ar1 = 1:48))
  bad("`include.mean`", lh, include.mean = NA)
  bad("`lambda`", lh, lambda = 1:2)
  bad("`method` must be one of", lh, method = "ols")
  bad("`control`", lh, control = 3)
  bad("`control` has an unknown", lh, control = list(reltol = 1))
  bad("`starts`.*limit", lh, control = list(starts = 1e9))
  bad("`tol`", lh, control = list(tol = 0))
})
