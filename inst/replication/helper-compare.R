# Sets our figures beside the published ones, cell by cell.

read_table <- function(kind, name) {
  utils::read.csv(system.file(
    "replication", kind, paste0(name, ".csv"),
    package = "armals", mustWork = TRUE
  ))
}

published_table <- function(name) read_table("published", name)

stored_result <- function(name) read_table("results", name)

# A row for each cell of the `figures`, with `z`, the difference in combined
# Monte Carlo standard errors. The paper's are taken to be ours, scaled by the
# ratio of the spreads, plus the rounding to its `unit`.
compare_cells <- function(ours, published, keys, figures, unit) {
  both <- merge(ours, published, by = keys, suffixes = c("", ".paper"))
  both <- both[do.call(order, unname(both[keys])), ]
  do.call(rbind, lapply(figures, function(figure) {
    error <- both[[if (figure == "sd") "sd_se" else "bias_se"]]
    paper <- both[[paste0(figure, ".paper")]]
    variance <- error^2 * (1 + (both$sd.paper / both$sd)^2) + unit^2 / 12
    data.frame(
      both[keys], figure,
      ours = both[[figure]], paper,
      z = (both[[figure]] - paper) / sqrt(variance),
      row.names = NULL
    )
  }))
}

compare_table_1 <- function(ours) {
  means <- stats::aggregate(mse ~ presample + n + method, ours, mean)
  both <- merge(
    published_table("ma1-table-1"), means,
    by = c("n", "presample", "method"), suffixes = c(".paper", "")
  )
  both$percent <- 100 * (both$mse / both$mse.paper - 1)
  both[order(both$n), ]
}

compare_ma1 <- function(ours) {
  compare_cells(
    ours, published_table("ma1-tables-2-to-5"),
    c("presample", "n", "method", "theta"), c("bias", "sd"), 1e-4
  )
}

compare_table_7 <- function(ours) {
  compare_cells(
    ours, published_table("minimax-table-7"), c("n", "method", "k", "term"),
    c("mean", "sd"), 1e-4
  )
}

# The IOLS columns of Tables 1 to 4; the vector model is experiment 9.
compare_iols <- function(scalar, vector) {
  keys <- c("experiment", "n", "method", "term")
  cells <- rbind(
    compare_cells(
      scalar, published_table("kapetanios-tables-1-to-3"), keys,
      c("mean", "sd"), 1e-3
    ),
    compare_cells(
      cbind(vector, experiment = 9),
      cbind(published_table("kapetanios-table-4"), experiment = 9),
      keys, c("mean", "sd"), 1e-3
    )
  )
  cells[cells$method == "iols", ]
}

misses <- function(cells) cells[abs(cells$z) > 4, ]

agreement <- function(cells) {
  sprintf(
    "%d of %d cells (%.1f%%) are within 4 combined Monte Carlo standard errors",
    sum(abs(cells$z) <= 4), nrow(cells), 100 * mean(abs(cells$z) <= 4)
  )
}

# A table with a column for each value of `across`, whose entries read
# "ours (paper)".
side_by_side <- function(cells, down, across, digits) {
  number <- function(values) formatC(values, format = "f", digits = digits)
  text <- sprintf("%s (%s)", number(cells$ours), number(cells$paper))
  row <- do.call(paste, cells[down])
  column <- do.call(paste, cells[across])
  table <- tapply(
    text, list(factor(row, unique(row)), factor(column, unique(column))), c,
    default = ""
  )
  data.frame(
    cells[!duplicated(row), down, drop = FALSE], table,
    check.names = FALSE, row.names = NULL
  )
}
