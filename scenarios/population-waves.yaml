format: 1
title: A periodic matrix, whose age structure never settles
description: An animal that breeds only in its third year. The rates are assumed.

stages:
  age: [60, 0, 0]
survival:
  age[1] -> age[2]: 1/2
  age[2] -> age[3]: 1/3
fecundity:
  age[3] -> age[1]: 6

analysis:
  linear: {}

# The eigenvalues are the three cube roots of 6 × 1/2 × 1/3 = 1.
expect:
  lambda: 1 ± 1e-12
  primitive: 0 ± 0
  damping_ratio: 1 ± 0
  oscillation_period: 3 ± 1e-9
  generation_time: 3 ± 1e-9
  stable_stage[age[1]]: 0.6 ± 1e-12
  elasticity[age[3]->age[1]]: 0.333333333 ± 1e-9
