format: 1
title: Which model forecasts the eel's total best, and from how many years?
description: >
  Series are simulated from the regional model. Three candidates are fitted to each: the regional
  model itself with 21 parameters, a total with delayed recruitment, and a Malthusian total. The
  rates are Hakoyama's estimates from catches. The starting sizes and the delay are assumed.

parameters:
  alpha: [0.0184, 0.00134, 0.0125, 0.00498, 0.139, 0.0254, 0.000826]
  beta: [0.858, 0.801, 0.883, 0.825, 0.303, 0.698, 0.954]
  variance: [0.0190, 0.160, 0.0546, 0.0291, 0.039, 0.0700, 0.0620]
  delay: 7

stages:
  X: [400, 30, 300, 100, 700, 300, 60]

variables:
  Z: sum(X)

next:
  X: if(X > 0, max(0, normal(alpha * lag(Z, delay, 1890) + beta * X, sqrt(variance) * X)), 0)

analysis:
  model_choice:
    forecast: Z
    lengths: [6, 8, 12, 16, 25, 50]
    replicates: 200
    candidates:
      regional:
        estimate: [alpha, beta, variance]
      delayed:
        stages: {total: Z}
        parameters: {a: 0.2, b: 0.7, sd: 0.1}
        next:
          total: max(0, normal(a * lag(total, delay, 0) + b * total, sd * total))
      malthusian:
        stages: {total: Z}
        parameters: {b: 0.95, sd: 0.1}
        next:
          total: max(0, normal(b * total, sd * total))

# From 4,000 series fitted by weighted regressions in NumPy.
expect:
  model_choice.discrepancy[regional,8]: 0.3198 ± 4 se
  model_choice.discrepancy[malthusian,8]: 0.3052 ± 4 se
  model_choice.discrepancy[regional,16]: 0.1093 ± 4 se
  model_choice.discrepancy[delayed,16]: 0.1918 ± 4 se
  model_choice.discrepancy[malthusian,16]: 0.2056 ± 4 se
  model_choice.discrepancy[regional,50]: 0.0255 ± 4 se
  model_choice.discrepancy[delayed,50]: 0.0969 ± 4 se
  model_choice.discrepancy[malthusian,50]: 0.1653 ± 4 se
  model_choice.best[50]: says regional
