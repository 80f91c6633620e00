# Draws the README's picture.
library(armals)
png("man/figures/forecast.png", width = 760, height = 300, res = 90)
par(mar = c(2.2, 4, 2, 0.5))
fit <- arima_ls(AirPassengers, c(0, 1, 1), seasonal = c(0, 1, 1), lambda = 0)
plot(fit, "forecast", n.ahead = 36)
invisible(dev.off())
