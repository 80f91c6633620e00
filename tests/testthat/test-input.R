deaths <- as.vector(USAccDeaths)
months <- seq(as.Date("1973-01-01"), by = "month", length.out = 72)
airline <- function(x, ...) quietly(arima_ls(x, c(0, 1, 1), c(0, 1, 1), ...))
clean <- airline(USAccDeaths)

expect_same_fit <- function(x, reference = clean) {
  fit <- airline(x)
  expect_equal(coef(fit), coef(reference))
  expect_equal(tsp(residuals(fit)), tsp(USAccDeaths))
}

test_that("containers give the fit of the clean series", {
  expect_same_fit(ts(as.integer(deaths), start = 1973, frequency = 12))
  expect_same_fit(ts(cbind(deaths), start = 1973, frequency = 12))
  expect_same_fit(data.frame(month = months, deaths)[72:1, ])
  expect_same_fit(data.frame(deaths, month = format(months + 27)))
  expect_same_fit(data.frame(deaths, month = format(months, "%Y-%m")))
  expect_same_fit(
    data.frame(deaths, month = as.POSIXct(format(months), "Asia/Tokyo"))
  )
  expect_same_fit(
    data.frame(Year = rep(1973:1978, each = 12), Month = 1:12, deaths)
  )
  expect_equal(coef(arima_ls(data.frame(deaths))), c(intercept = mean(deaths)))
  skip_if_not_installed("tibble")
  expect_same_fit(tibble::tibble(months, deaths))
  skip_if_not_installed("xts")
  expect_same_fit(zoo::as.zoo(USAccDeaths))
  expect_same_fit(zoo::zoo(deaths, months))
  expect_same_fit(xts::as.xts(USAccDeaths))
  expect_same_fit(xts::xts(deaths, months))
})

test_that("a skipped month is a gap, and a repeated one an error", {
  frame <- data.frame(months, deaths)
  expect_same_fit(frame[-30, ], airline(replace(USAccDeaths, 30, NA)))
  expect_error(airline(frame[c(1:72, 5), ]), "duplicate date 1973-05-01")
  frame$months[9] <- NA
  expect_error(airline(frame), "no valid date in row 9")
  uneven <- data.frame(day = months[1] + c(0, 2, 5, 9, 11), y = 1:5)
  expect_error(arima_ls(uneven), "not evenly spaced")
  expect_error(
    arima_ls(data.frame(a = months, b = months, deaths)), "several date"
  )
})

test_that("regressors follow the rows or the dates of the series", {
  wave <- sin(1:72)
  reference <- coef(airline(USAccDeaths, xreg = cbind(wave)))
  reversed <- data.frame(months, deaths)[72:1, ]
  expect_equal(
    coef(airline(reversed, xreg = cbind(wave = rev(wave)))), reference
  )
  expect_equal(
    coef(airline(reversed, xreg = data.frame(months, wave))), reference
  )
  expect_error(
    airline(reversed, xreg = data.frame(months, wave)[-4, ]),
    "no row for 1973-04-01"
  )
})

test_that("forecasts continue daily, weekday and hourly calendars", {
  next_times <- function(times) {
    fit <- arima_ls(data.frame(times, y = deaths[seq_along(times)]))
    list(frequency(fit$x), format(predict(fit, 2)$time))
  }
  days <- as.Date("2024-01-01") + 0:25
  expect_equal(next_times(days), list(7, c("2024-01-27", "2024-01-28")))
  expect_equal(
    next_times(days[as.POSIXlt(days)$wday %in% 1:5]),
    list(5, c("2024-01-29", "2024-01-30"))
  )
  expect_equal(
    next_times(sprintf("2024-01-01 %02d:00", 0:9)),
    list(24, c("2024-01-01 10:00:00", "2024-01-01 11:00:00"))
  )
})

test_that("text shows its first bad value and the likely cause", {
  causes <- c(
    "1,5" = "dec =", "n/a" = "na.strings", "1 200" = "thousands",
    "3;4" = "separator", "01/02/2020" = "as.Date", "$4" = "currency"
  )
  for (value in names(causes)) {
    for (convert in list(identity, factor)) {
      x <- convert(c("2", value, "3"))
      expect_error(arima_ls(x), paste0("value 2 is \"", value), fixed = TRUE)
      expect_error(
        arima_ls(1:3, xreg = data.frame(x)), causes[[value]],
        fixed = TRUE
      )
    }
  }
  expect_error(arima_ls(factor(c(10, 20, 30))), "as.character")
})
