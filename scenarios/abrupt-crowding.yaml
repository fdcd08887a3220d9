format: 1
title: A map whose crowding sets in abruptly

# The larger b is, the more sharply growth falls as N passes K. The values are assumed.
parameters: {r: 2, K: 500, b: 3}
stages: {N: 50}
next:
  N: r * N / (1 + (N / K)^b)

analysis:
  equilibria: {}
  bifurcation: {parameter: b, from: 1, to: 8}

# N* = K (r - 1)^(1/b), with the slope 1 - b (1 - 1/r).
expect:
  equilibrium[2].state[N]: 500 ± 1e-8
  equilibrium[2].spectral_radius: 0.5 ± 1e-10
  bifurcation[1].at: 4 ± 1e-9
