# A random call, whose data may be too short, tied, gappy or explosive.
random_call <- function() {
  model <- random_model()
  n <- sample(c(8, 25, 60, 150, 700), 1)
  y <- simulate_model(model, n)
  y <- switch(sample(6, 1),
    y,
    round(y),
    replace(y, sample(n, n %/% 8), NA),
    y + 1.02^(1:n),
    replace(y, n %/% 2, 1e4),
    y * (runif(n) < 0.2)
  )
  method <- sample(c(names(method_titles), "exact", "finls", "wnls"), 1)
  if (runif(1) < 0.8) {
    if (method %in% c("lls", "fgn")) model$order[-2] <- 0:1
    if (!method %in% c("css", "uls", "ml", "iols", "hr", "kp")) {
      model$seasonal$order[-2] <- 0
    }
  }
  list(
    x = y, order = model$order, seasonal = model$seasonal, method = method,
    xreg = if (runif(1) < 0.3) cbind(z = rnorm(n)),
    include.mean = runif(1) < 0.7, include.drift = runif(1) < 0.15,
    fixed = if (model$order[1] > 0 && runif(1) < 0.2) c(ar1 = 0.2),
    control = list(
      presample = if (method %in% c("lls", "fgn")) {
        sample(
          c("zero", "backcast"), 1
        )
      } else {
        "zero"
      }
    )
  )
}

run_call <- function(call) {
  fitter <- if (call$method %in% minimax_methods) arima_minimax else arima_ls
  or_error(quietly(do.call(fitter, call)))
}

test_that("any call gives a finite fit or a classed error", {
  set.seed(131)
  fitted <- 0
  for (case in 1:400) {
    call <- random_call()
    fit <- run_call(call)
    if (inherits(fit, "armals_error")) next
    fitted <- fitted + 1
    new <- if (!is.null(call$xreg)) cbind(z = 1:3)
    finite <- c(
      coef(fit), fit$sigma2, unlist(predict(fit, 3, new)),
      simulate(fit, 3, seed = 1, xreg = new), na.omit(as.vector(residuals(fit)))
    )
    possibly_na <- c(
      fit$loglik, fit$var.coef, residuals(fit), quietly(vcov(fit, "robust")),
      quietly(summary(fit))$coefficients
    )
    expect_true(
      all(is.finite(finite)) && !any(is.nan(possibly_na)),
      label = case
    )
  }
  expect_gt(fitted, 200)
})

test_that("fits follow scale, shift and sign, on either set of loops", {
  set.seed(132)
  for (method in c(names(method_titles), "exact")) {
    for (case in 1:4) {
      p <- if (method %in% c("lls", "fgn")) 0 else sample(0:2, 1)
      y <- arima.sim(list(ar = c(0.6, -0.3)[0:p], ma = 0.4), sample(150:900, 1))
      call <- list(x = y, order = c(p, 0, 1), method = method)
      plain <- run_call(call)
      unit <- sample(c(-1, 1), 1) * 10^runif(1, -30, 30)
      call$x <- unit * (y + 50)
      call$control <- list(simd = case %% 2 == 0)
      moved <- run_call(call)
      units <- c(rep(1, p + 1), unit)
      expect_near(coef(moved) / units - 50 * (units == unit), coef(plain), 1e-5)
      expect_equal(
        standard_errors(moved) / abs(units), standard_errors(plain),
        tolerance = 1e-3
      )
      expect_near(
        moved$loglik + nobs(plain) * log(abs(unit)), plain$loglik, 1e-3
      )
      expect_near(
        predict(moved, 2)$pred / unit - 50, predict(plain, 2)$pred, 1e-4
      )
    }
  }
})
