format: 1
title: Two linked populations, against one population of their joint size
description: >
  Two patches exchange migrants and share some of their weather. The simulated risk of losing both is
  set beside the formula for a single population, which is close when the patches move together and
  too gloomy when they do not. Time is in generations, and all values are assumed.

parameters: {r: 0.2, K: 25, variance: 0.3, migration: 0.5, shared: 0.99}
stages: {A: K, B: K}

rates:
  A: r * A * (1 - A / K) + migration * (B - A)
  B: r * B * (1 - B / K) + migration * (A - B)
noise:
  A: [{stratonovich: sqrt(variance) * A, name: weather_a}, {ito: sqrt(A)}]
  B: [{stratonovich: sqrt(variance) * B, name: weather_b}, {ito: sqrt(B)}]
correlations:
  weather_a ~ weather_b: shared

cases:
  same weather: {}
  own weather: {shared: 0}

simulation: {steps: 100, substeps: 25, replicates: 1000}
metrics:
  extinct: {ever: A + B < 0.01, show: percent}

analysis:
  risk: {extinction: extinct, horizons: [50, 100]}
  persistence: {r: r, K: 2 * K, variance: variance, horizons: [50, 100]}

expect:
  # From 10,000 replicates in NumPy, with Euler steps of 0.005.
  same weather/risk.probability[100]: 0.439 ± 4.5 se
  own weather/risk.probability[100]: 0.058 ± 4.5 se
  # By quadrature in SciPy.
  persistence.mean_time: 166.719969 ± 1e-5
