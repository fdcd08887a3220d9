format: 1
title: Harvest by a fixed effort
description: >
  The catch falls with the stock, so too much effort lowers the yield but collapses nothing until it
  passes r. All values are assumed.

parameters: {r: 0.8, K: 1000, E: 0.4}
stages: {N: K}
variables:
  catch: E * N                              # follows N within each step
rates:
  N: r * N * (1 - N / K) - catch

policies:
  light: {E: 0.2}
  best: {}
  heavy: {E: 0.6}

simulation: {steps: 120}
metrics:
  stock: {final: N}
  yield: {final: catch}
record: [N, catch]
analysis:
  msy: {effort: E, yield: catch, to: 1}

expect:
  # The stock settles at K (1 − E / r).
  light/yield: 150 ± 1e-5
  heavy/yield: 150 ± 1e-5
  heavy/stock: 250 ± 1e-5
  msy.yield: 200 ± 1e-6                     # r K / 4
  msy.effort: 0.4 ± 1e-7                    # r / 2
  msy.state[N]: 500 ± 1e-4
