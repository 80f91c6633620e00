library(testthat)
library(armals)

test_check("armals")
