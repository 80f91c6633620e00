# McCullough's and TSP's benchmarks for Box and Jenkins' series A, and Stata's
# manual for the airline model.

test_that("css gives the benchmark values for series A", {
  fit <- arima_ls(shared_data("bj_a.csv")$value, c(1, 0, 1))
  expect_near(coef(fit), c(0.906587036, -0.568809103, 17.09375239), 2e-7)
  expect_near(errors_of(fit)[1:2], c(0.054938, 0.118966), 2e-6)
  expect_near(
    errors_of(fit, type = "gauss.newton")[1:2], c(0.04538875, 0.08681122), 5e-8
  )
})

test_that("uls gives the benchmark values for series A", {
  fit <- arima_ls(shared_data("bj_a.csv")$value, c(1, 0, 1), method = "uls")
  expect_near(coef(fit), c(0.915111, -0.582971, 17.065563), 1e-6)
  expect_near(fit$objective, 19.24052, 5e-6)
})

test_that("ml gives the benchmark values for series A", {
  x <- shared_data("bj_a.csv")$value
  fit <- arima_ls(x, c(1, 0, 1), method = "ml")
  expect_near(coef(fit)[1:2], c(0.908685, -0.575841), 1e-6)
  expect_near(fit$loglik, -50.7451, 5e-5)
  fit <- arima_ls(x, c(0, 1, 1), method = "ml")
  expect_near(coef(fit), -0.699384, 1e-6)
  expect_near(fit$loglik, -53.5087, 5e-5)
})

test_that("ml gives Stata's airline model", {
  fit <- arima_ls(log(AirPassengers), c(0, 1, 1), c(0, 1, 1), method = "ml")
  expect_near(c(coef(fit), fit$loglik), c(-0.4018, -0.5569, 244.6965), 5e-5)
})
