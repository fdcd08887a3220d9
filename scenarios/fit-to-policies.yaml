format: 1
title: From a spreadsheet of spawners to a table of harvest policies
description: >
  The counts are simulated from the Ricker model with r = 0.6, K = 2000 and sigma = 0.2, without
  fishing. Each replicate draws its own r, K and sigma from the fit, and starts at the last count.

parameters:
  r: 0.5          # r, K and sigma are starting values
  K: 1000
  sigma: 0.3
  harvest: 0      # as it was while the counts were made
stages: {N: 150}
variables:
  catch: harvest * N
  left: N - catch
next:
  N: left * exp(r * (1 - left / K) + normal(0, sigma))

analysis:
  fit:
    data:
      N: {file: data/simulated_spawners.csv, time: year, column: spawners}
    estimate: [r, K, sigma]
    start: last

policies:
  closed: {}
  light: {harvest: 0.2}
  heavy: {harvest: 0.4}

simulation: {steps: 30, replicates: 10000}
metrics:
  mean_catch: {mean: catch}
  final_run: {final: N}
  below_500: {ever: N < 500, show: percent}
record: [N]

# From NumPy, drawing from the regression's own sampling distribution, which the fit's draws approximate.
expect:
  fit.estimate[K]: 1897.37005 ± 1e-4
  closed/final_run: 1900.5 ± 2%
  light/mean_catch: 320.3 ± 2%
  heavy/mean_catch: 362.8 ± 3%
  heavy/below_500: 0.461 ± 0.03
