format: 1
title: A map with an Allee effect

# A population below the middle equilibrium dies out. The values are assumed.
parameters: {a: 3, b: 2}
stages: {N: 1.5}
next:
  N: a * N^2 / (b + N^2)

analysis:
  equilibria: {}
  bifurcation: {parameter: a, from: 2, to: 4}

# The equilibria are 0 and the roots of N^2 - a N + b, which merge at a = 2 sqrt(b).
expect:
  equilibria: 3 ± 0
  equilibrium[2].state[N]: 1 ± 1e-10
  equilibrium[2].stable: 0 ± 0
  equilibrium[3].state[N]: 2 ± 1e-10
  reached: 3 ± 0
  bifurcation[1].at: 2.828427125 ± 1e-9
