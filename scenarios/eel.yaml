format: 1
title: Japanese eel in seven regions fed by one spawning stock
description: >
  Each region's catch follows its own past and the total of some years before, which stands for the
  one spawning stock. The rates are Hakoyama's estimates from catches. The starting sizes and the
  delay are assumed.

parameters:
  alpha: [0.0184, 0.00134, 0.0125, 0.00498, 0.139, 0.0254, 0.000826]   # recruits for each of the total
  beta: [0.858, 0.801, 0.883, 0.825, 0.303, 0.698, 0.954]              # what carries over
  variance: [0.0190, 0.160, 0.0546, 0.0291, 0.039, 0.0700, 0.0620]
  delay: 7

stages:
  X: [400, 30, 300, 100, 700, 300, 60]

variables:
  Z: sum(X)

next:    # a region that reaches zero stays there
  X: if(X > 0, max(0, normal(alpha * lag(Z, delay, 1890) + beta * X, sqrt(variance) * X)), 0)

sweep:
  delay: [5, 10]

simulation: {steps: 50, replicates: 20000}

metrics:
  total: {final: Z}
  lost_region_2: {ever: "X[2] == 0"}
record: [Z]

# From an independent implementation.
expect:
  delay=5/total: 147.705 ± 4.5 se
  delay=10/total: 283.336 ± 4.5 se
  delay=5/lost_region_2: 0.3122 ± 4.5 se
