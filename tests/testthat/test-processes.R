# What only a second R process can show.

# Runs `code` in a fresh R, and returns the lines that it prints.
in_fresh_r <- function(code) {
  script <- tempfile(fileext = ".R")
  on.exit(unlink(script))
  libraries <- call(
    ".libPaths", c(dirname(find.package("armals")), .libPaths())
  )
  writeLines(c(deparse(libraries), "library(armals)", deparse(code)), script)
  system2(
    file.path(R.home("bin"), "Rscript"), shQuote(script), TRUE, TRUE,
    timeout = 120
  )
}

test_that("stored fits of every class load, print and predict", {
  for (path in list.files(test_path("fixtures"), "rds$", full.names = TRUE)) {
    output <- in_fresh_r(bquote({
      for (stored in readRDS(.(path))) {
        shown <- capture.output(print(stored$fit), summary(stored$fit))
        forecast <- predict(stored$fit, 3, newxreg = stored$newxreg)
        cat(
          length(shown) > 5 && isTRUE(
            all.equal(forecast[c("pred", "se")], stored$forecast)
          ), "\n"
        )
      }
    }))
    expect_identical(trimws(output), rep("TRUE", length(readRDS(path))))
  }
  expect_true(file.exists(test_path("fixtures", "format-1.rds")))
})

test_that("long work can be interrupted, and R goes on", {
  skip_on_cran()
  skip_on_os("windows")
  output <- in_fresh_r(quote({
    set.seed(1)
    x <- rnorm(3000)
    endless <- armals_control(starts = 1e4)
    work <- alist(
      arima_ls(
        replace(x, sample(3000, 1500), NA), c(9, 0, 9),
        method = "ml", control = endless
      ),
      arima_batch(
        rep(list(x), 1e4), c(6, 0, 6),
        control = endless, threads = 2
      ),
      arma_study(
        list(ma = 0.5),
        n = 500, order = c(6, 0, 6), control = endless, threads = 2
      )
    )
    for (job in work) {
      system(sprintf("(sleep 1; kill -INT %d)", Sys.getpid()), wait = FALSE)
      cat(
        tryCatch(class(eval(job)), interrupt = function(i) "interrupted"), "\n"
      )
    }
    cat(round(coef(arima_ls(lh)), 1), .Machine$double.xmin / 2 > 0, "\n")
  }))
  expect_identical(
    trimws(output[nzchar(output)]), c(rep("interrupted", 3), "2.4 TRUE")
  )
})
