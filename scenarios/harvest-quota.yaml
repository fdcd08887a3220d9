format: 1
title: Harvest by a fixed quota
description: >
  A quota below r K / 4 leaves a stable stock. Any more, and the stock collapses in a finite time.
  All values are assumed.

parameters: {r: 0.8, K: 1000, quota: 150}
stages: {N: K}
rates:
  N: r * N * (1 - N / K) - quota            # N stops at zero

policies:
  cautious: {}
  greedy: {quota: 220}

simulation: {steps: 60}
metrics:
  stock: {final: N}
  collapse: {first: N == 0}
record: [N]
analysis:
  msy: {effort: quota, yield: quota, to: 300}

expect:
  cautious/stock: 750 ± 1e-5                # the larger root of r N (1 − N / K) = quota
  greedy/stock: 0 ± 0
  greedy/collapse: 20 ± 0                   # the integral of dN / rate is 19.99
  msy.yield: 200 ± 1e-4                     # r K / 4
  msy.effort: says no margin
