format: 1
title: Hassell's map, and where its equilibrium is stable

# b = 1 is contest competition, and a large b is scramble. The values are assumed.
parameters: {r: 5, a: 0.01, b: 2}
stages: {N: 10}
next:
  N: r * N / (1 + a * N)^b
sweep:
  r: [2, 4, 8, 16, 32, 64, 128]
  b: {from: 1, to: 6, by: 1}

analysis:
  equilibria: {}

# N* = (r^(1/b) - 1)/a, with the slope 1 - b (1 - r^(-1/b)).
expect:
  r=16/b=2/equilibrium[2].state[N]: 300 ± 1e-8
  r=16/b=2/equilibrium[2].eigenvalue[1].real: -0.5 ± 1e-10
  r=64/b=6/equilibrium[2].eigenvalue[1].real: -2 ± 1e-10
  b=2/equilibrium[2].stable: 1 ± 0
  r=64/b=6/regime: 4 ± 0    # unstable by period doubling
