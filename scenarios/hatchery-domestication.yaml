format: 1
title: Domestication and the loss of fitness in the river
description: >
  Ford's (2002) model of one trait that is selected towards one optimum in the river and another in the
  hatchery. One step is a generation, and the gene flow each way is held fixed. The trait's values are
  those of the worked example of the R package salmonMSE.

parameters:
  pHOS: 0.3                # the effective share of hatchery fish among the river's spawners
  pNOB: 0.5                # the share of natural fish in the broodstock
  heritability: 0.5
  width2: 100              # the squared width of the fitness curve
  variance: 10             # of the phenotype
  river_optimum: 100
  hatchery_optimum: 80
  pull: heritability * variance / (width2 + variance)    # the share of the way that one generation moves

stages: {z_river: river_optimum, z_hatchery: river_optimum}    # mean phenotypes
signed: [z_river, z_hatchery]

variables:
  spawner_z: (1 - pHOS) * z_river + pHOS * z_hatchery
  brood_z: pNOB * z_river + (1 - pNOB) * z_hatchery
  fitness: exp(-(z_river - river_optimum)^2 / (2 * (width2 + variance)))
  wildness: (z_river - hatchery_optimum) / (river_optimum - hatchery_optimum)    # what PNI approximates

next:
  z_river: spawner_z + pull * (river_optimum - spawner_z)
  z_hatchery: brood_z + pull * (hatchery_optimum - brood_z)

sweep:
  pHOS: [0, 0.05, 0.1, 0.2, 0.3, 0.5]
  pNOB: {from: 0, to: 1, by: 0.2}

simulation: {steps: 600}

metrics:
  fitness_after_10: {final: fitness, to: 10}
  fitness: {final: fitness}
  wildness: {final: wildness}

# With c = (1 − pull) / pull, the wildness at equilibrium is (1 + c pNOB) / (1 + c (pNOB + pHOS)).
expect:
  pHOS=0/fitness: 1 ± 1e-12
  pHOS=0.05/pNOB=0/wildness: 0.48780488 ± 1e-8
  pHOS=0.05/pNOB=0/fitness: 0.62064948 ± 1e-8
  pHOS=0.3/pNOB=0/fitness: 0.25816188 ± 1e-8
  pHOS=0.3/pNOB=0.6/wildness: 0.68341709 ± 1e-8
  pHOS=0.3/pNOB=0.6/fitness: 0.83341230 ± 1e-8
  pHOS=0.1/pNOB=1/fitness: 0.98628968 ± 1e-8
