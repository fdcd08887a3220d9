format: 1
title: Growth through good and poor years
description: Both matrices are assumed. The population grows more slowly than its mean matrix would.

stages: {juvenile: 10, adult: 10}
environment:
  year: categorical([0.7, 0.3])
matrix:
  by: year
  choices:
    - [[0, 3], [0.5, 0.8]]     # good
    - [[0, 0.5], [0.2, 0.6]]   # poor

analysis:
  linear: {}

# From NumPy: 40 million steps for the growth rate (standard error 0.00006), and the exact moments
# for the approximation, which is too high where years differ this much.
expect:
  lambda: 1.39927159 ± 1e-8   # log λ is 0.336
  stochastic_growth: 0.27055 ± 4 se
  stochastic_growth.tuljapurkar: 0.286346 ± 4 se
