# Plain R references for minimax fits.

sum_of_largest <- function(errors, k, power = 2, cost = c(1, 1)) {
  losses <- ifelse(errors < 0, cost[1], cost[2]) * abs(errors)^power
  sum(sort(losses, decreasing = TRUE)[seq_len(k)])
}

# The conditional residuals of a fit's model, at all these coefficients.
errors_at <- function(fit, coefficients = coef(fit)) {
  design <- cbind(if (fit$has.mean) rep(1, length(fit$x)), fit[["xreg"]])
  level <- if (is.null(design)) {
    0
  } else {
    drop(design %*% utils::tail(coefficients, ncol(design)))
  }
  conditional_residuals(as.vector(fit$x) - level, fit$arma, coefficients)
}

# Infinite outside the invertible region.
objective_at <- function(fit, coefficients = coef(fit), slack = 1e-6) {
  ma <- polynomials(fit$arma, coefficients)$ma
  if (any(Mod(polyroot(ma)) < 1 - slack)) {
    return(Inf)
  }
  sum_of_largest(errors_at(fit, coefficients), fit$k, fit$power, fit$cost)
}

# The least objective that Nelder-Mead finds from a fit.
polished_objective <- function(fit, evaluations = 200) {
  start <- objective_at(fit)
  objective <- function(change) {
    if (all(change == 0)) {
      return(start)
    }
    moved <- coef(fit)
    moved[fit$mask] <- moved[fit$mask] + change
    objective_at(fit, moved, slack = 0)
  }
  size <- sum(fit$mask)
  stats::optim(numeric(size), objective, control = list(
    maxit = evaluations, reltol = 1e-14, parscale = rep(0.01, size),
    warn.1d.NelderMead = FALSE
  ))$value
}

arma_series <- function(n, seed, ar = 0.6, ma = 0.3) {
  set.seed(seed)
  5 + as.vector(stats::arima.sim(list(ar = ar, ma = ma), n))
}
