format: 1
title: Growth with an Allee threshold
description: >
  Below the threshold, mates or helpers are too hard to find and the population dies out. Just above
  it, the population recovers. All values are assumed.

parameters: {r: 0.5, K: 100, threshold: 20, start: 21}
stages: {N: start}
rates:
  N: r * N * (N / threshold - 1) * (1 - N / K)

policies:
  just above: {}
  just below: {start: 19}

simulation: {steps: 40, step_length: 0.25}
metrics:
  size: {final: N}
record: [N]
analysis:
  equilibria: {}

expect:
  # From SciPy's DOP853 at a tolerance of 1e-13.
  just above/size: 98.985927 ± 1e-5
  just below/size: 3.943168 ± 1e-5
  equilibria: 3 ± 0
  equilibrium[1].stable: 1 ± 0
  equilibrium[2].state[N]: 20 ± 1e-7
  equilibrium[2].stable: 0 ± 0
  equilibrium[3].stable: 1 ± 0
