most_varma_candidates <- 1000
largest_kronecker_grid <- 125

#' Choose the orders or Kronecker indices of a vector ARMA model
#'
#' Fits candidate models with [varma_ls()], and returns the one with the least
#' \eqn{-2 \log L + c k}. Here \eqn{L} is the exact likelihood, which uses the
#' same observations for every candidate, and \eqn{k} counts the parameters. For
#' \eqn{n} rows, \eqn{c} is \eqn{\log n} for `"bic"`, \eqn{2 \log\log n} for
#' `"hq"` and 2 for `"aic"`; `"aicc"` adds \eqn{2k(k + 1) / (nm - k - 1)} to the
#' last.
#'
#' All orders up to `max.order` are tried. So are all Kronecker indices up to
#' `max.kronecker`, if there are at most 125 combinations. Otherwise the search
#' starts from the best equal indices, and changes one index at a time for as
#' long as the criterion falls.
#'
#' A candidate that is too large for the data, or whose estimate is not
#' stationary, has no criterion. The table gives the reason. If the latter
#' happens to most candidates, there is a warning. Up to 1,000 pairs of orders
#' can be tried.
#'
#' @inheritParams varma_ls
#' @param max.order The largest orders, `c(p, q)`. `c(p, 0)` searches VARs.
#' @param form The form of the candidates; see [varma_ls()].
#' @param max.kronecker The largest Kronecker index. Giving it selects the
#'   echelon form.
#' @param criterion The information criterion.
#' @param method The estimator. The default is `"css"`, whose likelihoods are
#'   near their maxima, or `"ml"` if values are missing. `"iols"` is much faster
#'   for many series.
#' @return The chosen fit, as from [varma_ls()]. Its data frame `selection`
#'   lists the candidates from the best down: `p`, `q`, any `kronecker` indices,
#'   `df`, `loglik`, the criteria, `converged` and a `note`.
#' @examples
#' sales <- diff(cbind(lead = BJsales.lead, sales = BJsales))
#' fit <- varma_select(sales, form = "echelon", max.kronecker = 3)
#' fit$kronecker
#' head(fit$selection)
#' @export
varma_select <- function(x, max.order = c(3, 2),
                         form = c("full", "final", "echelon", "diagonal.ma"),
                         max.kronecker = 3,
                         criterion = c("bic", "aic", "aicc", "hq"), xreg = NULL,
                         include.mean = TRUE, diagonal.sigma = FALSE,
                         method = c("css", "iols", "hr", "ml"),
                         control = armals_control()) {
  call <- match.call()
  if (missing(x)) abort("`x` is missing: give the series.")
  if (missing(form) && !missing(max.kronecker)) form <- "echelon"
  criterion <- check_choice(criterion, "criterion", varma_criterion_names)
  data <- new_varma_data(x, xreg, expression_label(call$xreg, "xreg"))
  data$control <- check_control(control)
  settings <- list(
    form = check_choice(form, "form", varma_forms), include.mean = include.mean,
    diagonal.sigma = diagonal.sigma, control = data$control,
    method = choose_varma_method(if (!missing(method)) method, data, "css")
  )
  echelon <- settings$form == "echelon"
  model_for <- function(lags) {
    settings[[if (echelon) "kronecker" else "order"]] <- lags
    data$specification <- new_varma_specification(
      colnames(data$x), settings, colnames(data[["xreg"]])
    )
    list(model = data, settings = settings)
  }
  tried <- list()
  score <- function(lags) {
    key <- toString(lags)
    if (is.null(tried[[key]])) {
      tried[[key]] <<- try_candidate(model_for(lags)$model, settings$method)
    }
    value <- tried[[key]]$row[[criterion]]
    if (is.na(value)) Inf else value
  }
  best <- if (echelon) {
    search_kronecker(score, max.kronecker, ncol(data$x))
  } else {
    search_orders(score, max.order, ncol(data$x))
  }
  if (!is.null(
    tried[[toString(best)]]$error
  )) {
    stop(tried[[toString(best)]]$error)
  }
  chosen <- model_for(best)
  result <- from_core(core_fit_varma(chosen$model, settings$method, TRUE))
  fit <- new_varma_fit(result, chosen$model, chosen$settings, call)
  fit$selection <- selection_table(tried, criterion)
  fit
}

varma_criterion_names <- c("bic", "aic", "aicc", "hq")

best_of <- function(candidates, score) {
  candidates <- unname(as.matrix(candidates))
  candidates[which.min(apply(candidates, 1L, score)), ]
}

search_orders <- function(score, largest, m) {
  largest <- check_varma_order(largest, "max.order", m)
  if (prod(largest + 1) > most_varma_candidates) {
    abort(
      "`max.order` gives ", plain_number(prod(largest + 1)),
      " candidates, but ",
      "the limit is ", plain_number(most_varma_candidates), ".",
      kind = "too_large"
    )
  }
  best_of(expand.grid(0:largest[1L], 0:largest[2L]), score)
}

search_kronecker <- function(score, largest, m) {
  indices <- 0:check_count(
    largest, "max.kronecker", 0, largest_varma_state %/% m
  )
  if (length(indices)^m <= largest_kronecker_grid) {
    return(best_of(expand.grid(rep(list(indices), m)), score))
  }
  best <- best_of(matrix(indices, length(indices), m), score)
  repeat {
    before <- score(best)
    for (j in rev(seq_len(m))) {
      neighbours <- matrix(best, length(indices), m, byrow = TRUE)
      neighbours[, j] <- indices
      best <- best_of(neighbours, score)
    }
    if (score(best) >= before) {
      return(best)
    }
  }
}

# A `row` of the table, and the `error` if the model could not be fitted.
try_candidate <- function(model, method) {
  specification <- model$specification
  error <- NULL
  result <- tryCatch(
    from_core(core_fit_varma(model, method, FALSE)),
    armals_error = function(condition) {
      error <<- condition
      list(loglik = NA_real_, converged = FALSE)
    }
  )
  row <- c(
    list(p = specification$p, q = specification$q),
    if (specification$form == "echelon") {
      list(kronecker = toString(specification$kronecker))
    },
    list(df = varma_parameter_count(specification), loglik = result$loglik),
    varma_criteria(result$loglik, model),
    list(
      converged = result$converged,
      note = toString(sub("^armals_", "", c(
        if (!is.null(error)) class(error)[1L], names(result$warnings)
      )))
    )
  )
  list(row = row, error = error)
}

selection_table <- function(tried, criterion) {
  table <- do.call(rbind, lapply(tried, function(one) list2DF(one$row)))
  table <- table[order(table[[criterion]]), ]
  rownames(table) <- NULL
  if (mean(grepl("not_stationary", table$note)) > 0.5) {
    warn(
      "Most candidates were not stationary, and so could not be chosen. ",
      "Consider differencing the series.",
      kind = "not_stationary"
    )
  }
  table
}
