# Prints the seconds that R's survey package takes to draw replicate weights, then to use them.
suppressMessages(library(survey))
arguments <- commandArgs(trailingOnly = TRUE)
data <- read.csv(arguments[1])
replicates <- as.integer(arguments[2])
n <- nrow(data)

drawing <- system.time({
  counts <- replicate(replicates, tabulate(sample.int(n, replace = TRUE), n))
  design <- svrepdesign(data = data, repweights = counts, weights = ~weight, type = "bootstrap",
                        combined.weights = FALSE)
})
estimating <- system.time(for (score in grep("^y", names(data), value = TRUE)) {
  svymean(reformulate(score), design, na.rm = TRUE)
  for (group in arguments[-(1:2)]) {
    svyby(reformulate(score), reformulate(group), design, svymean, na.rm = TRUE)
  }
})
cat(drawing[["elapsed"]], estimating[["elapsed"]])
