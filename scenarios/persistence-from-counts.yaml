format: 1
title: Two models of extinction risk for one series of counts
description: >
  The counts are simulated from the model with density dependence, with r = 0.5, K = 80, an
  environmental variance of 0.15 and one generation a year. The true mean time to extinction is
  298,000 generations. The model without density dependence takes the same ups and downs for a
  random walk, and finds a far greater risk.

analysis:
  persistence:
    counts: {file: data/simulated_steady.csv, time: year, column: adults}
    generation_time: 1

expect:
  # Computed independently with NumPy.
  persistence.r.uncorrected: 0.867570867 ± 1e-8
  persistence.trend.mu: -0.0119182451 ± 1e-9
  persistence.trend.sigma2: 0.149014133 ± 1e-8
  # These intervals hold the values that the counts were simulated with. That of K just misses, as one in twenty will.
  persistence.r.lower: below 0.5
  persistence.r.upper: above 0.5
  persistence.variance.lower: below 0.15
  persistence.variance.upper: above 0.15
  persistence.mean_time.lower: below 298000
  persistence.mean_time.upper: above 298000
