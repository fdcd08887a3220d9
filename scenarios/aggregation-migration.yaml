format: 1
title: "Aggregation: two patches joined by migration"
description: >
  Migration cancels out of the total. So the patches can be pooled exactly if their own growth is
  linear, but not if it depends on density (Iwasa's third example). All values are assumed.

parameters: {r: -0.5, inflow: 10, crowding: 0, D: 0.1}
stages: {x1: 60, x2: 1}
rates:
  x1: r * x1 + inflow - crowding * x1 ^ 2 + D * (x2 - x1)
  x2: r * x2 + inflow - crowding * x2 ^ 2 + D * (x1 - x2)

cases:
  linear: {}
  logistic: {r: 0.5, inflow: 0, crowding: 0.005}

analysis:
  aggregation:
    sums: {y: x1 + x2}
    rates: {y: r * y + 2 * inflow - crowding * y ^ 2 / 2}   # as if the patches were always equal
    horizon: 20

expect:
  linear/aggregation.perfect: 1 ± 0
  logistic/aggregation.perfect: 0 ± 0
  logistic/aggregation.drift[y]: 21.585759 ± 1e-4   # from SciPy's DOP853 at a tolerance of 1e-13
