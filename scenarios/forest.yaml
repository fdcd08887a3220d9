format: 1
title: A deciduous forest in five diameter classes (Takada and Nakashizuka 1996)

# Trees per 400 square metres, in steps of four years. Only the two largest classes bear seed.
stages:
  x: [10, 10, 3, 3, 1]    # assumed
variables:
  parents: x[4] + x[5]
  recruits: exp(0.463 - 0.218 * parents)
matrix:
  - [0.879, 0.007, 0, recruits, recruits]
  - [0.078, 0.919, 0.006, 0, 0]
  - [0, 0.028, 0.908, 0.002, 0]
  - [0, 0, 0.04, 0.967, 0]
  - [0, 0, 0, 0.013, 0.963]
cases:
  crowded: {}
  density_ignored: {recruits: 0.534}    # this forest would grow for ever

analysis:
  equilibria: {}

expect:
  crowded/growth_potential: 1.03748 ± 1e-5
  crowded/equilibrium[2].value[parents]: 8.9448 ± 1e-4
  crowded/equilibrium[2].total: 49.597 ± 1e-3
  crowded/equilibrium[2].sensitivity[x[2]->x[3]]: 0.510 ± 1e-3
  density_ignored/growth_potential: 1.01382 ± 1e-5
  density_ignored/equilibria: 1 ± 0
