format: 1
title: Seeds or runners?
description: >
  A plant divides its effort between seeds, which feel crowding, and runners, which do not. All the
  rates are assumed. Evolution maximises seeds / (1/k - runners), where k = 2 is the number of
  mature years that a juvenile can expect. If runners alone can exceed 1/k, there is no equilibrium.

parameters:
  share: 0.1   # of the effort, that goes to runners
  most_runners: 0.4
  runners: most_runners * share
  seeds: 10 * (1 - share) * (1 + share / 2)
stages: {seedling: 10, juvenile: 10, mature: 10}
matrix:
  - [0, 0, seeds * exp(-0.01 * (seedling + juvenile + mature))]
  - [0.3, 0.5, runners]
  - [0, 0.2, 0.8]
cases:
  seeds_only: {most_runners: 0.2}
  both: {}
  runners_only: {most_runners: 0.7}

analysis:
  evolution: {trait: share, from: 0, to: 1}

expect:
  seeds_only/evolution.trait: 0 ± 0
  both/evolution.trait: 0.34861218 ± 1e-8              # (1 - √0.52) / 0.8
  runners_only/evolution.trait: 1 ± 0
  runners_only/evolution.lambda: 1.05311289 ± 1e-8     # 0.65 + √0.1625
  runners_only/evolution.total: says no equilibrium
