format: 1
title: A Leslie matrix with four ages
description: The rates are assumed. Age 1 is one step old, so births include survival to that age.

parameters:
  survival_rate: [0.5, 0.7, 0.6]
  births: [0, 1, 2, 1.5]
stages:
  age: [100, 0, 0, 0]
survival:
  age[1..3] -> age[2..4]: survival_rate
fecundity:
  age -> age[1]: births

analysis:
  linear: {}

# From the life table alone, with survivorship l = (1, 0.5, 0.35, 0.21).
expect:
  lambda: 1.1575166449 ± 1e-9                    # the root of Σ l b λ^-x = 1
  euler_lotka: 1 ± 1e-12                         # that sum, at the matrix's λ
  R0: 1.515 ± 1e-12                              # Σ l b
  generation_time: 2.83992535 ± 1e-7
  generation_time.mean_age: 2.80229192 ± 1e-7    # Σ x l b λ^-x
  stable_stage[age[2]]: 0.23622538 ± 1e-7        # in proportion to l λ^-x
  reproductive_value[age[3]]: 2.39955652 ± 1e-7  # Fisher's formula
  life_expectancy[age[1]]: 2.06 ± 1e-12          # Σ l
