format: 1
title: Logistic growth with noise
description: >
  Noise in the growth rate holds a population below its carrying capacity on average, and the more
  so the stronger it is. All values are assumed.

parameters: {r: 0.4, K: 1000, sigma: 0.1}
stages: {B: 100}

next:
  B: max(0, normal(B + r * B * (1 - B / K), sigma * B))

cases:
  calm: {}
  stormy: {sigma: 0.3}

simulation: {steps: 60, burn_in: 30, replicates: 5000}

metrics:
  size: {mean: B}
  collapse: {ever: B < 0.2 * K, show: percent}
record: [B]

# Means of a million replicates of the same equation in NumPy.
expect:
  calm/size: 984.30 ± 4.5 se
  stormy/size: 814.46 ± 4.5 se
  calm/collapse: below 0.1%
  stormy/collapse: 0.2051 ± 4.5 se
