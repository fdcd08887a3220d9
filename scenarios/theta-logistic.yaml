format: 1
title: Theta-logistic growth
description: >
  With theta above 1, crowding bites only near the carrying capacity, as in many large mammals, and
  the most productive stock is above half of it. All values are assumed.

parameters: {r: 0.5, K: 100, theta: 3, E: 0}
stages: {N: 10}
rates:
  N: r * N * (1 - (N / K) ^ theta) - E * N

cases:
  late crowding: {}
  early crowding: {theta: 0.5}

simulation: {steps: 80, step_length: 0.25}
metrics:
  at_5: {final: N, to: 20}
record: [N]
analysis:
  msy: {effort: E, yield: E * N, to: r}

expect:
  # N^theta is logistic, with the rate r theta.
  late crowding/at_5: 86.361441 ± 1e-5
  # The most productive stock is K / (1 + theta)^(1 / theta).
  late crowding/msy.state[N]: 62.996052 ± 1e-4
  early crowding/msy.state[N]: 44.444444 ± 1e-4
