format: 1
title: Seeds or vegetative offspring in Syneilesis palmata
description: >
  Survival is from Nishitani et al. (1995), as quoted in T. Takada's lectures, which omit the
  reproductive entries. Those are assumed here: a mature plant makes 6 seedlings or 3 vegetative
  offspring, and the latter start in the three juvenile classes as 5 : 3 : 2. As in the study,
  λ is then highest with no seeds at all, although the real plant gives them over 20%.

parameters:
  seed_share: 0.25
  seedlings: 6 * seed_share          # assumed
  vegetative: 3 * (1 - seed_share)   # assumed
  sizes: [0.5, 0.3, 0.2]             # assumed
stages:
  seedling: 10
  juvenile: [10, 10, 10]
  mature: 10
survival:
  - [0, 0, 0, 0, 0]
  - [0.289, 0.435, 0.479, 0.057, 0]
  - [0, 0.041, 0.201, 0.153, 0]
  - [0, 0, 0.23, 0.42, 0]
  - [0, 0, 0, 0.293, 0.609]
fecundity:
  mature -> seedling: seedlings
  mature -> juvenile: vegetative * sizes

analysis:
  linear: {}
  evolution: {trait: seed_share, from: 0, to: 1}

# From NumPy.
expect:
  lambda: 0.99345882 ± 1e-8
  evolution.trait: 0 ± 0
  evolution.lambda: 1.04992578 ± 1e-8
