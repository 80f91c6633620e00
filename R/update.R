#' Refit a model with some arguments changed
#'
#' The arguments that are not changed come from the fit itself, so the original
#' data need not exist any more.
#'
#' @param object A fit from [arima_ls()].
#' @param ... Named arguments of the function that made the fit.
#' @param evaluate Whether to fit, or else return the changed call.
#' @return The new fit.
#' @examples
#' fit <- arima_ls(lh, c(1, 0, 0))
#' update(fit, order = c(3, 0, 0), method = "ml")
#' @export
update.armals <- function(object, ..., evaluate = TRUE) {
  expressions <- as.list(match.call(expand.dots = FALSE)$...)
  if (sum(nzchar(names(expressions))) < length(expressions)) {
    abort_unknown_arguments(NULL)
  }
  call <- as.list(object$call)
  if (!is.null(object[["candidates"]])) call <- chosen_call(object)
  call[names(expressions)] <- expressions
  call <- as.call(call)
  if (!check_flag(evaluate, "evaluate")) {
    return(call)
  }
  changes <- list(...)
  fit <- refit(object, changes)
  fit$call <- call
  if ("x" %in% names(changes)) {
    fit$series <- expression_label(expressions[["x"]], "x")
  }
  fit
}

# Calls the fitting function again, with `changes` to its stored arguments.
refit <- function(fit, changes) {
  arguments <- c(list(x = fit$x), fit$settings)
  if (length(user_regressors(fit)) > 0L) {
    arguments$xreg <- fit$xreg[, user_regressors(fit), drop = FALSE]
  }
  arguments[names(changes)] <- changes
  new <- do.call(fitting_function(fit), arguments)
  if (!"xreg" %in% names(changes) && !is.null(new[["xreg"]])) {
    attr(new$xreg, "named") <- attr(fit[["xreg"]], "named")
  }
  if (!"x" %in% names(changes)) new$calendar <- fit[["calendar"]]
  new$series <- fit$series
  new
}

fitting_function <- function(fit) {
  if (inherits(fit, "armals_minimax")) arima_minimax else arima_ls
}

# The call of arima_ls() for the model that arima_auto() chose.
chosen_call <- function(fit) {
  chosen <- c("order", "seasonal", "include.mean", "include.drift", "method")
  given <- as.list(fit$call)
  given <- given[names(given) %in% c("x", "xreg", "lambda", "control")]
  c(quote(arima_ls), given, fit$settings[chosen])
}
