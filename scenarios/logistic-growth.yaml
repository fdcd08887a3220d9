format: 1
title: Logistic growth in continuous time
description: >
  Growth slows in proportion to density. Unlike the logistic map, this never overshoots the carrying
  capacity, however large r is. All values are assumed.

parameters: {r: 0.5, K: 100}
stages: {N: 10}
rates:
  N: r * N * (1 - N / K)

simulation: {steps: 80, step_length: 0.25}
metrics:
  at_5: {final: N, to: 20}                  # step 20 is at t = 5
record: [N]
analysis:
  equilibria: {}

expect:
  at_5: 57.512085 ± 1e-6                    # K / (1 + 9 exp(−r t))
  equilibria: 2 ± 0
  equilibrium[1].stable: 0 ± 0
  equilibrium[2].state[N]: 100 ± 1e-7
  equilibrium[2].max_real_part: -0.5 ± 1e-9 # −r
