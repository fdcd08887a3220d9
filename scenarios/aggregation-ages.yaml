format: 1
title: "Aggregation: adults of different ages as one stock"
description: >
  Adults can be pooled if each is weighted by its fecundity, and if ageing into a heavier class makes
  up exactly for the difference in mortality (Iwasa's second example). All values are assumed.

parameters:
  m: [1, 2]          # the fecundity of young and old adults
  u: [0.4, 0.5, 0.3] # mortality
  g: [0.6, 0.2]      # the rate of moving up a class
  v: 0.001           # crowding among juveniles
  weight: 2          # of an old adult, against a young one
stages: {x: [100, 20, 5]}
rates:
  x[1]: sum(m * x[2..3]) - (u[1] + v * x[1] + g[1]) * x[1]
  x[2]: g[1] * x[1] - (u[2] + g[2]) * x[2]
  x[3]: g[2] * x[2] - u[3] * x[3]

cases:
  weighted: {}       # weight = m[2] / m[1], and (weight − 1) g[2] − u[2] = −u[3]
  head count: {weight: 1}

analysis:
  aggregation:
    sums:
      juveniles: x[1]
      adults: x[2] + weight * x[3]
    rates:
      juveniles: m[2] / weight * adults - (u[1] + v * juveniles + g[1]) * juveniles
      adults: g[1] * juveniles - u[3] * adults
    horizon: 30

expect:
  weighted/aggregation.perfect: 1 ± 0
  head count/aggregation.perfect: 0 ± 0
