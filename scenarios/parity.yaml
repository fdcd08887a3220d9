format: 1
title: Breed once or many times?
description: >
  Surviving to breed again costs offspring, along an assumed trade-off. Under density dependence,
  evolution maximises offspring / (1 - adult_survival). Without it, evolution maximises λ.

parameters:
  adult_survival: 0.2
  curvature: 2
  offspring: 6 * (1 - (adult_survival / 0.8)^curvature)
stages: {juvenile: 10, adult: 1}
variables:
  establishment: exp(-0.01 * (juvenile + adult))
matrix:
  - [0.7, offspring * establishment]
  - [0.1, adult_survival]
cases:
  cheap_survival: {}
  costly_survival: {curvature: 1}
  no_crowding: {establishment: 0.5}

analysis:
  evolution: {trait: adult_survival, from: 0, to: 0.8}

expect:
  cheap_survival/evolution.trait: 0.4 ± 1e-8
  cheap_survival/evolution.convergent: 1 ± 0
  cheap_survival/evolution.total: 91.629073 ± 1e-6   # 100 log 2.5
  costly_survival/evolution.trait: 0 ± 0             # breed once, and die
  costly_survival/evolution.boundary: 1 ± 0
  no_crowding/evolution.trait: 0.3710801 ± 1e-6      # from SciPy
  no_crowding/evolution.lambda: 1.04788758 ± 1e-8
