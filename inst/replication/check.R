# Compares the replications with the papers, and recomputes a part of the stored
# results to catch drift. Fails if either is off. From the package's root:
#   Rscript inst/replication/check.R
source("inst/replication/helper-studies.R")
source("inst/replication/helper-compare.R")

require_agreement <- function(title, cells) {
  cat(title, ": ", agreement(cells), "\n", sep = "")
  if (nrow(misses(cells)) > 0) {
    print(
      misses(cells),
      digits = 3, row.names = FALSE
    )
  }
  stopifnot(nrow(misses(cells)) <= 0.05 * nrow(cells))
}

# Rounding differs between processors, and can send a rare fit elsewhere.
require_same <- function(title, fresh, stored) {
  stopifnot(nrow(fresh) == nrow(stored))
  drift <- max(
    abs(
      c(
        (fresh$mean - stored$mean) / stored$bias_se,
        (fresh$sd - stored$sd) / stored$sd_se
      )
    )
  )
  cat(sprintf("%s: largest drift %.2g standard errors\n", title, drift))
  stopifnot(drift < 0.2)
}

ma1 <- ma1_tables()
worst <- max(abs(compare_table_1(ma1)$percent))
cat(sprintf("MA(1) Table I: largest difference %.1f%%\n", worst))
stopifnot(worst <= 4)
require_agreement("MA(1) Tables II to V", compare_ma1(ma1))

table_7 <- stored_result("minimax-table-7")
require_agreement(
  "Minimax Table 7, n >= 2000", subset(compare_table_7(table_7), n >= 2000)
)
table_4 <- iols_table_4()
scalar <- iols_tables()
require_agreement(
  "IOLS columns, n >= 200", subset(compare_iols(scalar, table_4), n >= 200)
)

require_same(
  "Minimax Table 7, n = 2000", minimax_table_7(2000), subset(table_7, n == 2000)
)
