# The checked settings of a minimax fit, in the form that the core reads.

minimax_methods <- c("exact", "finls", "wnls", "grid")

# `free_names` are those of the free coefficients, which a grid must cover.
minimax_settings <- function(k = 0.1, power = 2, cost = c(1, 1),
                             method = minimax_methods, grid = NULL,
                             threads = NULL, free_names = NULL) {
  method <- check_choice(method, "method", minimax_methods)
  if (!is.null(grid) && method != "grid") {
    abort("`grid` is used only by method = \"grid\", not by \"", method, "\".")
  }
  list(
    k = check_k(k), power = check_power(power), cost = check_cost(cost),
    method = method, grid = check_grid(grid, free_names),
    threads = check_threads(threads)
  )
}

check_k <- function(k) {
  usable <- is.numeric(k) && length(k) == 1L && !is.na(k) && k > 0
  if (!usable || (k > 1 && k != trunc(k))) {
    abort(
      "`k` must be a share between 0 and 1 or a whole number of errors, not ",
      describe(k), "."
    )
  }
  as.double(k)
}

check_power <- function(power) {
  if (!is_number(power) || power < 1 || power > 100) {
    abort(
      "`power` must be one number from 1 to 100, not ", describe(power), "."
    )
  }
  as.double(power)
}

check_cost <- function(cost) {
  usable <- is.numeric(cost) && length(cost) == 2L && all(is.finite(cost))
  if (!usable || any(cost <= 0) || max(cost) > 1e6 * min(cost)) {
    abort(
      "`cost` must be two positive numbers within a factor of 1e6, for ",
      "negative and for positive errors, not ", describe(cost), "."
    )
  }
  if (setequal(names(cost), c("negative", "positive"))) {
    cost <- cost[c("negative", "positive")]
  }
  as.double(cost)
}

# NULL, a resolution, a list of axes, or a matrix of points.
check_grid <- function(grid, free_names) {
  if (is.null(grid)) {
    return(NULL)
  }
  if (!is.list(grid) && !is.matrix(grid)) {
    if (length(grid) == 1L) {
      return(check_count(grid, "grid", least = 2, most = 1e7))
    }
    grid <- list(grid)
  }
  has_points <- is.matrix(grid) || is.data.frame(grid)
  columns <- if (is.matrix(grid)) asplit(grid, 2L) else as.list(grid)
  if (is.null(names(columns)) && length(columns) == length(free_names)) {
    names(columns) <- free_names
  }
  if (!identical(sort(names(columns)), sort(free_names))) {
    abort(
      "`grid` must give values for each free coefficient and no other: ",
      enumerate(free_names), ". Use `fixed` to hold one."
    )
  }
  columns <- lapply(columns[free_names], check_numbers, "grid")
  if (any(lengths(columns) == 0L)) {
    abort("`grid` has no values for a coefficient.")
  }
  if (has_points) do.call(cbind, columns) else columns
}
