format: 1
title: Lotka-Volterra competition
description: >
  Two species coexist if each limits itself more than it limits the other. If each limits the other
  more, the start decides which wins. All values are assumed.

parameters: {r1: 1, r2: 1, K1: 100, K2: 100, a: 0.5, b: 0.5}   # a: the weight of species 2 on species 1
stages: {N1: 10, N2: 15}
rates:
  N1: r1 * N1 * (1 - (N1 + a * N2) / K1)
  N2: r2 * N2 * (1 - (N2 + b * N1) / K2)

cases:
  coexistence: {}
  exclusion: {b: 1.5}
  bistable: {a: 1.5, b: 1.5}

simulation: {steps: 80}
metrics:
  N1: {final: N1}
  N2: {final: N2}
record: [N1, N2]
analysis:
  equilibria: {}

expect:
  coexistence/N1: 66.666667 ± 1e-5          # (K1 − a K2) / (1 − a b)
  coexistence/equilibrium[4].stable: 1 ± 0
  exclusion/equilibria: 3 ± 0
  exclusion/N1: 100 ± 1e-5
  exclusion/N2: below 1e-6
  bistable/N2: 100 ± 1e-5                   # it had the head start
  bistable/equilibrium[2].state[N1]: 40 ± 1e-7
  bistable/equilibrium[2].stable: 0 ± 0
