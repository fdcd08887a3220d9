format: 1
title: Extinction risk from catch per effort, as a curve over the carrying capacity
description: >
  The index is simulated from the model with density dependence, with r = 0.6, an environmental
  variance of 0.3 and one generation a year. It does not tell how many fish there are.

analysis:
  persistence:
    index: {file: data/simulated_index.csv, time: year, column: catch_per_effort}
    K: [10, 30, 100, 300, 1000, 3000, 10000, 100000]
    horizons: [100]
    generation_time: 1

expect:
  # Computed independently with NumPy.
  persistence.r.uncorrected: 0.483895572 ± 1e-8
  persistence.trend.sigma2: 0.261679659 ± 1e-8
  # The intervals hold the true values. At K = 100 the true mean time is 59,300 generations.
  persistence.r.lower: below 0.6
  persistence.r.upper: above 0.6
  persistence.variance.lower: below 0.3
  persistence.variance.upper: above 0.3
  persistence.capacity[100].mean_time.lower: below 59300
  persistence.capacity[100].mean_time.upper: above 59300
