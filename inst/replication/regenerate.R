# Recomputes every stored result. From the package's root:
#   Rscript inst/replication/regenerate.R [folder with ibm.csv and tobacco.csv]
source("inst/replication/helper-studies.R")

store <- function(table, name) {
  numeric <- vapply(table, is.double, NA)
  table[numeric] <- lapply(table[numeric], signif, digits = 8)
  path <- file.path("inst/replication/results", paste0(name, ".csv"))
  utils::write.csv(table, path, row.names = FALSE)
}

folder <- commandArgs(trailingOnly = TRUE)[1]
if (!is.na(folder)) store(ma1_examples(folder), "ma1-examples")
store(
  do.call(rbind, lapply(c(500, 2000, 5000, 10000), minimax_table_7)),
  "minimax-table-7"
)
store(minimax_coverage(), "minimax-coverage")
store(estimator_guide(), "estimator-guide")
