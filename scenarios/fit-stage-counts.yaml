format: 1
title: Survival and recruitment from counts of young and adults
description: >
  The counts and the temperatures are simulated, with fecundity 1.5, an effect of warmth of -0.25,
  a negative binomial size of 12, and survival of 0.35 for the young and 0.7 for adults.

parameters: {fecundity: 1, effect: 0, size: 5, maturing: 0.5, surviving: 0.5}    # starting values
stages: {young: 60, adults: 50}
environment:
  warmth: {replay: {file: data/simulated_stage_counts.csv, column: warmth}}
next:
  young: negbin(fecundity * adults * exp(effect * warmth) / (1 + adults / 100), size)
  adults: binomial(young, maturing) + binomial(adults, surviving)

analysis:
  fit:
    data:
      young: {file: data/simulated_stage_counts.csv, time: year, column: young}
      adults: {file: data/simulated_stage_counts.csv, time: year, column: adults}
    estimate: [fecundity, effect, size, maturing, surviving]

# Computed independently with SciPy.
expect:
  fit.estimate[fecundity]: 1.509516 ± 1e-6
  fit.estimate[effect]: -0.273341 ± 1e-6
  fit.estimate[size]: 13.7412 ± 1e-4
  fit.estimate[maturing]: 0.381070 ± 1e-6
  fit.estimate[surviving]: 0.660146 ± 1e-6
  fit.loglik: -295.823841 ± 1e-6
