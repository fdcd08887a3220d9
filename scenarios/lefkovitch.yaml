format: 1
title: A Lefkovitch matrix, solved as a sum over its eigenvectors
description: A teaching example with three stages, in which individuals may stay where they are.

stages: {young: 1, middle: 0.1, old: 0.1}
matrix:             # row = to, column = from
  - [0, 0, 5]
  - [0.5, 0.2, 0]
  - [0, 0.7, 0.2]

analysis:
  linear: {births: old -> young}   # a plain matrix does not say which entries are births

# The simulated total, divided by λ^t, tends to the leading coefficient.
variables:
  discounted: (young + middle + old) / 1.34195697^t
simulation: {steps: 200}
metrics:
  limit: {final: discounted}

expect:
  lambda: 1.3419570 ± 1e-7
  stable_stage[young]: 0.586085 ± 1e-6
  stable_stage[old]: 0.157300 ± 1e-6
  reproductive_value[middle]: 2.683914 ± 1e-6
  reproductive_value[old]: 4.378449 ± 1e-6
  sensitivity[young->old]: 1.306892 ± 1e-6   # an entry of zero has one too
  damping_ratio: 1.175138 ± 1e-6
  leading_coefficient: 0.868956 ± 1e-6
  limit: 0.868956 ± 1e-5
  coefficient[2].real: 0.270485 ± 1e-6
  coefficient[2].imag: -0.0252643 ± 1e-6
  life_expectancy[old]: 1.25 ± 1e-12
