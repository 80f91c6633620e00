# Stores a fit of each class for the current format version. Run it once when
# the version changes. The files of released versions must never change.
library(armals)

stored <- function(fit, newxreg = NULL) {
  forecast <- predict(fit, 3, newxreg = newxreg)[c("pred", "se")]
  list(fit = fit, newxreg = newxreg, forecast = forecast)
}

daily <- data.frame(day = as.Date("2024-01-01") + 0:47, level = as.vector(lh))
casualties <- log(Seatbelts[, c("front", "rear")])
fits <- list(
  stored(arima_ls(USAccDeaths, c(0, 1, 1), c(0, 1, 1), lambda = 0)),
  stored(
    arima_ls(
      daily, c(1, 0, 1),
      xreg = cbind(wave = sin(1:48)), include.drift = TRUE
    ),
    cbind(wave = sin(49:51))
  ),
  stored(arima_ls(presidents, c(1, 0, 0), method = "ml")),
  stored(arima_ls(LakeHuron, c(1, 0, 1), method = "iols")),
  stored(arima_auto(WWWusage)),
  stored(arima_minimax(LakeHuron, c(1, 0, 1), k = 0.3)),
  stored(varma_ls(casualties, c(1, 1), form = "final"))
)

path <- sprintf(
  "tests/testthat/fixtures/format-%d.rds", fits[[1]]$fit$format_version
)
if (file.exists(path)) stop(path, " exists already.")
saveRDS(fits, path, compress = "xz")
