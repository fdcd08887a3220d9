format: 1
title: Two sexes, with births limited by the rarer

# The rates depend on the sex ratio and not on size, so there is a growth rate but no equilibrium.
parameters: {k: 3, p: 0.6}    # assumed: brood size, and the share of sons
stages: {zygote: 10, boy: 0, male: 5, girl: 0, female: 5}
variables:
  adults: male + female
matrix:
  - [0, 0, k * female / adults, 0, k * male / adults]
  - [p, 0, 0, 0, 0]
  - [0, 0.5, 0.6, 0, 0]
  - [1 - p, 0, 0, 0, 0]
  - [0, 0, 0, 0.6, 0.8]

analysis:
  equilibria: {}

# A long simulation grows by 0.21134414 a step in logs.
expect:
  equilibria: 0 ± 0
  growth_rate: 1.2353374 ± 1e-6
