# `lambda = NULL` means no transformation.

box_cox <- function(x, lambda) {
  if (is.null(lambda)) {
    return(x)
  }
  outside <- which(if (lambda > 0) x < 0 else x <= 0)
  if (length(outside) > 0L) {
    abort(
      "`lambda` = ", format(lambda), " needs ",
      if (lambda > 0) "values of zero or more" else "positive values",
      ", but value ", outside[1L], " of `x` is ", format(x[outside[1L]]), "."
    )
  }
  if (lambda == 0) log(x) else expm1(lambda * log(x)) / lambda
}

# A value beyond the transformation's range maps to the end of the data's.
inverse_box_cox <- function(y, lambda) {
  if (is.null(lambda)) {
    return(y)
  }
  if (lambda == 0) {
    return(exp(y))
  }
  y <- lambda * y
  y[!is.na(y) & y < -1] <- -1
  exp(log1p(y) / lambda)
}
