test_that("the short cut builds the same model as the checks, or declines", {
  set.seed(141)
  pick <- function(...) list(...)[[sample(...length(), 1)]]
  y <- rnorm(30)
  accepted <- 0
  for (case in 1:3000) {
    x <- pick(
      y, y, ts(y, 2000), ts(y, c(2000, 3), frequency = 12), replace(y, 3, NA),
      ts(y, frequency = 366), structure(y, label = "y"), ts(y, frequency = 0.5),
      pick(
        1:30, matrix(y), setNames(y, 2001:2030), ts(y, frequency = 52.18),
        numeric(), structure(y, tsp = c(2, 31, 1)), Sys.Date() + 1:30
      )
    )
    order <- function() {
      pick(
        sample(0:5, 3, TRUE), sample(0:2, 3, TRUE) + 0, c(0, 0, 0),
        c(p = 5, d = 5, q = 5),
        pick(c(1, NA, 1), c(1L, NA, 1L), c(-1, 0, 0), c(0.5, 0, 0), 1, "1")
      )
    }
    settings <- model_settings(
      order(), pick(NULL, order()),
      include.mean = pick(TRUE, TRUE, FALSE, pick(NA, 1, c(TRUE, TRUE)))
    )
    if (runif(1) < 0.1) {
      name <- sample(c("fixed", "init", "lambda", "include.drift"), 1)
      settings[[name]] <- TRUE
    }
    plain <- core_plain_model(x, settings)
    if (is.null(plain)) next
    accepted <- accepted + 1
    if (!identical(plain, or_error(checked_model(x, NULL, settings)))) {
      fail(paste("They differ in case", case))
    }
  }
  expect_gt(accepted, 500)
})

test_that("a fit survives a garbage collection at every allocation", {
  y <- as.vector(uspop)
  fit <- function() quietly(arima_ls(y, c(1, 0, 1), method = "ml"))
  expected <- fit()
  gctorture(TRUE)
  tortured <- try(fit())
  gctorture(FALSE)
  expect_identical(tortured, expected)
})
