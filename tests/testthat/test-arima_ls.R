test_that("estimates and standard errors agree with arima()", {
  tight <- list(reltol = 1e-14, maxit = 1000)
  year <- cbind(year = time(LakeHuron) - 1920)
  cases <- list(
    list(lh, c(1, 0, 1)), list(lh, c(3, 0, 0)),
    list(LakeHuron, c(2, 0, 0), xreg = year),
    list(diff(diff(USAccDeaths), 12), c(0, 0, 1), c(0, 0, 1)),
    list(nottem, c(1, 0, 0), c(2, 0, 0)),
    list(lh, c(3, 0, 1), fixed = c(NA, 0, NA, NA, 2.4), transform.pars = FALSE)
  )
  for (case in cases) {
    for (method in c("CSS", "ML")) {
      arguments <- c(case, method = method, optim.control = list(tight))
      theirs <- suppressWarnings(do.call(arima, arguments))
      ours <- quietly(do.call(arima_ls, arguments))
      errors <- sqrt(diag(theirs$var.coef))
      expect_identical(ours[c("arma", "mask")], theirs[c("arma", "mask")])
      expect_equal(ours$n.cond, theirs$n.cond)
      expect_near(
        (coef(ours) - coef(theirs))[ours$mask] / errors, 0 * errors, 0.01
      )
      expect_equal(ours$sigma2, theirs$sigma2, tolerance = 1e-4)
      # arima() divides the conditional Hessian by all observations.
      count <- ours$nobs - ours$n.cond
      expect_equal(
        errors_of(ours) * sqrt(count / ours$nobs), unname(errors),
        tolerance = 0.01
      )
      expect_near(residuals(ours), residuals(theirs), 0.01 * sqrt(ours$sigma2))
    }
  }
})

test_that("every method reports the exact likelihood at its estimate", {
  for (method in names(method_titles)) {
    fit <- arima_ls(
      LakeHuron, c(0, 1, 1),
      include.drift = TRUE, method = method
    )
    errors <- LakeHuron - coef(fit)[["drift"]] * seq_along(LakeHuron)
    expect_near(
      logLik(fit), dense_exact(errors, fit$arma, coef(fit))$loglik, 1e-8
    )
    expect_equal(c(AIC(fit), BIC(fit)), c(fit$aic, fit$bic))
  }
})

test_that("estimates minimise their criteria over random models", {
  set.seed(11)
  for (case in 1:12) {
    model <- random_model(reach = 0.7)
    y <- simulate_model(model, 90)
    criteria <- list(
      css = function(b) sum(conditional_residuals(y, model$arma, b)^2),
      uls = function(b) dense_exact(y, model$arma, b)$sum_of_squares,
      ml = function(b) {
        with(
          dense_exact(y, model$arma, b),
          sum_of_squares * exp(log_determinant / length(errors))
        )
      }
    )
    for (method in names(criteria)) {
      fit <- quietly(arima_ls(
        y, model$order, model$seasonal,
        include.mean = FALSE, method = method
      ))
      expect_true(fit$converged)
      expect_equal(
        fit$objective, criteria[[method]](coef(fit)),
        tolerance = 1e-6
      )
      expect_lte(fit$objective, criteria[[method]](model$coef) * (1 + 1e-10))
      roots <- inverse_roots(fit)
      expect_lte(max(0, roots$modulus[endsWith(roots$factor, "ma")]), 1 + 1e-4)
    }
  }
})

test_that("several starts find a minimum that one start misses", {
  one <- quietly(arima_ls(
    sqrt(sunspot.year), c(3, 0, 3),
    method = "ml", init = c(numeric(6), NA), control = list(starts = 1)
  ))
  default <- quietly(arima_ls(sqrt(sunspot.year), c(3, 0, 3), method = "ml"))
  many <- quietly(update(default, control = armals_control(starts = 60)))
  expect_gt(default$loglik, one$loglik + 1)
  expect_near(default$loglik, many$loglik, 1e-6)
})

test_that("screening on long series loses nothing", {
  set.seed(12)
  y <- arima.sim(list(ar = c(0.5, -0.3), ma = c(0.4, 0.25)), 12000)
  for (method in c("css", "ml")) {
    fit <- arima_ls(y, c(2, 0, 2), method = method)
    from_truth <- update(
      fit,
      init = c(0.5, -0.3, 0.4, 0.25, NA), control = list(starts = 1)
    )
    expect_near(coef(fit), coef(from_truth), 1e-6)
    expect_equal(vcov(fit), vcov(fit, "gauss.newton"), tolerance = 0.1)
  }
})

test_that("a partly fixed MA factor reaches its minimum on the boundary", {
  set.seed(1)
  y <- diff(rnorm(41))
  fit <- arima_ls(
    y, c(0, 0, 3),
    include.mean = FALSE, fixed = c(ma2 = 0), method = "uls"
  )
  # The boundary here is 1 + ma1 + ma3 = 0.
  along <- optimize(function(b) {
    dense_exact(y, fit$arma, c(b, 0, -1 - b))$sum_of_squares
  }, c(-1.3, -0.6), tol = 1e-10)
  expect_true(fit$converged)
  expect_near(coef(fit), c(along$minimum, 0, -1 - along$minimum), 1e-4)
})

test_that("fixed values are held, admissible or not", {
  fit <- arima_ls(lh, c(0, 0, 1), fixed = c(2, NA), method = "ml")
  expect_near(fit$loglik, dense_exact(lh, fit$arma, 2, rep(1, 48))$loglik, 1e-8)
  fit <- arima_ls(sunspot.year, c(2, 0, 0), fixed = c(ar1 = 1.5), method = "ml")
  expect_identical(coef(fit)[["ar1"]], 1.5)
  expect_identical(rownames(vcov(fit)), c("ar2", "intercept"))
  expect_error(
    arima_ls(lh, c(1, 0, 0), fixed = c(1.1, NA), method = "ml"),
    class = "armals_not_stationary"
  )
  expect_error(
    arima_ls(lh, c(0, 0, 2), fixed = c(NA, 3, NA)),
    class = "armals_inadmissible"
  )
})

test_that("the arguments of arima() are honoured or accepted", {
  fit <- arima_ls(lh, c(1, 0, 1), n.cond = 5, method = "CSS")
  expect_near(
    coef(fit), coef(arima(lh, c(1, 0, 1), n.cond = 5, method = "CSS")), 1e-3
  )
  expect_identical(fit$n.cond, 5L)
  expect_warning(
    stopped <- arima_ls(lh, c(1, 0, 1), optim.control = list(maxit = 1)),
    class = "armals_not_converged"
  )
  expect_identical(
    stopped[c("converged", "iterations")],
    list(converged = FALSE, iterations = 1L)
  )
  same <- arima_ls(
    lh, c(1, 0, 1),
    method = "CSS-ML", transform.pars = FALSE, SSinit = "Rossignol2011",
    optim.method = "L-BFGS-B", kappa = 1e4
  )
  expect_identical(coef(same), coef(arima_ls(lh, c(1, 0, 1), method = "ml")))
  expect_error(arima_ls(lh, include.const = TRUE), "include.const")
  expect_error(arima_ls(lh, c(1, 0, 0), NULL, NULL, TRUE, 1), "unnamed")
})

test_that("lambda fits the transformed series", {
  fit <- arima_ls(AirPassengers, c(0, 1, 1), c(0, 1, 1), lambda = 0.5)
  plain <- arima_ls(2 * (sqrt(AirPassengers) - 1), c(0, 1, 1), c(0, 1, 1))
  expect_equal(coef(fit), coef(plain))
  expect_equal(fitted(fit), (fitted(plain) / 2 + 1)^2)
  expect_equal(
    predict(fit, 3, level = 90)$upper,
    (predict(plain, 3, level = 90)$upper / 2 + 1)^2
  )
  expect_error(arima_ls(c(3, 0, 2, 5), lambda = 0), "value 2 of `x`")
})

test_that("fits are deterministic, leave the generator alone, and can trace", {
  set.seed(1)
  before <- .Random.seed
  expect_identical(arima_ls(lh, c(2, 0, 2)), arima_ls(lh, c(2, 0, 2)))
  expect_identical(.Random.seed, before)
  expect_output(
    arima_ls(lh, c(1, 0, 1), control = list(trace = TRUE)), "criterion"
  )
})

test_that("screening is not misled by cycles or trends", {
  set.seed(3)
  x <- 10 * sinpi(1:10000 / 6) + rnorm(10000)
  peer <- arima(diff(x), c(0, 0, 2), include.mean = FALSE)
  expect_gt(arima_ls(x, c(0, 1, 2), method = "ml")$loglik, peer$loglik - 1e-4)
  set.seed(1)
  x <- cumsum(rnorm(3000, 0.05, 0.1)) + rnorm(3000)
  fit <- quietly(arima_ls(x, c(2, 0, 2), method = "ml"))
  more <- quietly(update(fit, control = list(starts = 30)))
  expect_gte(more$loglik, fit$loglik - 1e-6)
})
