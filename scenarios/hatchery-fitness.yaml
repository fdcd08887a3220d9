format: 1
title: Natural influence and fitness under an integrated hatchery
description: >
  One step is a generation. Mean phenotypes follow Ford (2002). Inputs and expected values are those of
  the worked example of the R package salmonMSE, which applies the marine fitness loss to both origins.

parameters:
  productivity: 3          # adults per spawner at low density
  smolt_capacity: 17250
  marine_survival: 0.01
  eggs_per_spawner: 5040 * 0.49
  brood: 10000 / (0.92 * eggs_per_spawner)    # the adults needed for 10,000 smolts
  harvest_rate: 0.203
  heritability: 0.5
  width2: 100              # the squared width of the fitness curve
  variance: 10             # of the phenotype
  pull: heritability * variance / (width2 + variance)
  river_optimum: 100
  hatchery_optimum: 80

uncertainty:
  # Simulated in R as salmonMSE's worked example draws them: set.seed(100); rlnorm(100, log(3) - 0.045, 0.3)
  productivity: {samples: {file: data/productivity_draws.csv, column: productivity}}

stages: {natural: 1000, hatchery: 1000, z_river: 93.1, z_hatchery: 92}

variables:
  natural_escape: natural * (1 - harvest_rate)
  hatchery_escape: hatchery * (1 - harvest_rate)
  NOB: min(0.51 * brood, 0.7 * natural_escape)     # natural-origin broodstock, limited by the run
  HOB: min(brood - NOB, 0.8 * hatchery_escape)
  NOS: natural_escape - NOB
  effective_HOS: 0.8 * 0.2 * hatchery_escape       # a fifth spawn in the river, with 80% of the success
  pHOS: effective_HOS / (NOS + effective_HOS)
  pNOB: NOB / (NOB + HOB)
  PNI: pNOB / (pNOB + pHOS)
  spawner_z: (1 - pHOS) * z_river + pHOS * z_hatchery
  brood_z: pNOB * z_river + (1 - pNOB) * z_hatchery
  fry_z: spawner_z + pull * (river_optimum - spawner_z)
  fitness: max(0.5, exp(-(fry_z - river_optimum)^2 / (2 * (width2 + variance))))
  fry: (NOS + effective_HOS) * eggs_per_spawner * fitness^0.5    # the loss is shared 0.5, 0.4, 0.1 by stage
  fry_survival: productivity / (eggs_per_spawner * marine_survival)
  smolts: fitness^0.4 * fry_survival * fry / (1 + fry_survival * fry / smolt_capacity)

next:
  natural: smolts * marine_survival * fitness^0.1
  hatchery: (NOB + HOB) * eggs_per_spawner * 0.92 * marine_survival * fitness^0.1
  z_river: fry_z
  z_hatchery: brood_z + pull * (hatchery_optimum - brood_z)

simulation: {steps: 16, replicates: 100}

metrics:
  PNI: {final: PNI}
  wild_enough: {final: PNI >= 0.8}
record: [PNI, fitness]

expect:
  PNI.p2_5: 0.6358769 ± 2e-5
  PNI.p50: 0.7670485 ± 2e-5
  PNI.p97_5: 0.8155235 ± 2e-5
  wild_enough: 0.13 ± 1e-9
