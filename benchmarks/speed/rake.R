# Rakes to equal shares with R's survey package. Prints the seconds, and the largest gap left.
suppressMessages(library(survey))
arguments <- commandArgs(trailingOnly = TRUE)
groups <- arguments[-1]
data <- data.frame(lapply(read.csv(arguments[1])[groups], factor))
n <- nrow(data)
totals <- c(n, unlist(lapply(data, function(group) rep(n / nlevels(group), nlevels(group) - 1))))

taken <- system.time({
  design <- svydesign(ids = ~1, weights = rep(1, n), data = data)
  raked <- calibrate(design, reformulate(groups), unname(totals), calfun = "raking")
})
w <- weights(raked)
gaps <- unlist(lapply(data, function(group) tapply(w, group, sum) / sum(w) - 1 / nlevels(group)))
cat(taken[["elapsed"]], max(abs(gaps)))
