format: 1
title: Three models of density dependence, fitted to one run of spawners
description: >
  The counts are simulated from the Ricker model with r = 0.6, K = 2000 and sigma = 0.2. Two years
  have no row and one has a blank.

parameters: {r: 0.5, K: 1000, sigma: 0.3}    # starting values
stages: {N: 150}
variables:
  growth: r * (1 - N / K)
next:
  N: N * exp(growth + normal(0, sigma))

cases:
  ricker: {}
  gompertz: {growth: r * log(K / N)}
  exponential: {growth: r}

analysis:
  fit:
    data:
      N: {file: data/simulated_spawners.csv, time: year, column: spawners}
    estimate: [r, K, sigma]

# Each model is a regression of log growth, computed independently with NumPy.
expect:
  fit.observations: 39 ± 0
  fit.missing: 5 ± 0
  ricker/fit.estimate[r]: 0.69291806 ± 1e-7
  ricker/fit.lower[r]: 0.50053001 ± 1e-7
  ricker/fit.upper[r]: 0.88530611 ± 1e-7
  ricker/fit.estimate[K]: 1897.37005 ± 1e-4
  ricker/fit.estimate[sigma]: 0.17158058 ± 1e-7
  ricker/fit.aic: 558.274691 ± 1e-5
  gompertz/fit.aic: 562.266869 ± 1e-5
  exponential/fit.aic: 589.756340 ± 1e-5
  ricker/fit.aic.rank: 1 ± 0
