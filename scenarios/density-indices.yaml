format: 1
title: Four ways to measure crowding

# The values are assumed. Whatever the index N is, it settles where the matrix has a growth rate of 1.
stages: {small: 10, large: 1}
variables:
  N: small + large
matrix:
  - [0.7, 5 * exp(-0.01 * N)]
  - [0.1, 0.4]
cases:
  plain_sum: {}
  weighted_sum: {N: 0.2 * small + large}
  large_only: {N: large}
  curved: {N: sqrt(small * large)}

analysis:
  equilibria: {}

# N* = 100 log(25/9), with six small for each large.
expect:
  equilibrium[2].value[N]: 102.1651248 ± 1e-6
  plain_sum/equilibrium[2].state[large]: 14.5950178 ± 1e-6
  weighted_sum/equilibrium[2].state[large]: 46.4386931 ± 1e-6
  large_only/equilibrium[2].state[small]: 612.990749 ± 1e-5
  equilibrium[2].value[N].sensitivity[large->large]: 166.666667 ± 1e-5    # 100/(1 - 0.4)
