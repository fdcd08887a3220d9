format: 1
title: "Aggregation: two groups that grow exponentially"
description: >
  The total of two groups grows exponentially, whatever their mix, only if a member of either adds
  as much to it: a + d = b + c (Iwasa's first example). All values are assumed.

parameters: {a: 0.1, b: 0.25, c: 0.05, d: 0.2}
stages: {x1: 10, x2: 10}
rates:
  x1: a * x1 + b * x2
  x2: d * x1 + c * x2

cases:
  alike: {}
  unlike: {a: 0.3, b: 0, c: 0.1, d: 0}

analysis:
  aggregation:
    sums: {y: x1 + x2}
    rates: {y: (a + d) * y}
    horizon: 10

expect:
  alike/aggregation.perfect: 1 ± 0
  unlike/aggregation.perfect: 0 ± 0
  unlike/aggregation.drift[y]: 173.672551 ± 1e-5   # 10 (exp(3) − exp(1))
