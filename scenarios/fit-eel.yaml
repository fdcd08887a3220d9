format: 1
title: The regional eel model, fitted to 53 years in seven regions
description: >
  The catches are simulated from the bundled scenario eel with a delay of 7. The series was picked
  as one in which region 2 is lost, so that one observation is censored at zero.

parameters:
  alpha: [0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01]    # starting values
  beta: [0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5]
  variance: [0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1]
  delay: 7
stages:
  X: [400, 30, 300, 100, 700, 300, 60]
variables:
  Z: sum(X)
next:
  X: if(X > 0, max(0, normal(alpha * lag(Z, delay, 1890) + beta * X, sqrt(variance) * X)), 0)

analysis:
  fit:
    data:
      X:
        file: data/simulated_eel_regions.csv
        time: year
        column: [region1, region2, region3, region4, region5, region6, region7]
    estimate: [alpha, beta, variance]
    lower: {alpha: 0, beta: 0}

# Computed independently with SciPy.
expect:
  fit.estimate[alpha[2]]: 0.00138785 ± 1e-8
  fit.estimate[beta[2]]: 0.808655 ± 1e-6
  fit.estimate[variance[2]]: 0.153982 ± 1e-6
  fit.estimate[alpha[5]]: 0.117495 ± 1e-6
  fit.loglik: -1121.260527 ± 1e-5
  fit.observations: 305 ± 0
  fit.censored: 1 ± 0
  fit.early: 49 ± 0
