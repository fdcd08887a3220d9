format: 1
title: Chum salmon releases in the Toyohira River
description: >
  Wild (W) and hatchery (H) fish aged 1 to 7, after Morita and Aruga (2017). All offspring born in
  the river are wild. The model's structure, the egg-survival regression and the policies are
  published. The other values are assumed, or calibrated to the published default table.
  The poor river is a prediction, and misses the two harshest published rows: 732 spawners against 506
  with 30,000 fry, and with none 454 against 177 and extinction 40% against 99.3%. In the default
  river, extinction with no release is 1.2% against the published 0.

parameters:
  intercept: -0.6158     # published: log egg survival with no crowding
  crowding: 0.0007587    # published: its fall per spawner
  habitat: 1
  eggs_per_female: 3000                      # assumed
  q: [0, 0.01, 0.18, 0.8, 0.93, 0.95, 1]     # assumed: chance of returning to spawn, by age
  ocean_mortality: 5.75  # calibrated, as are the two below and the autocorrelation
  ocean_sd: 0.72
  river_sd: 0.19

stages:
  W: [355000, 1200, 1190, 975, 195, 14, 1]
  H: [200000, 800, 790, 650, 130, 9, 0]

environment:
  ocean:
    draw: normal(0, ocean_sd)
    autocorrelation: 0.86
  river: normal(0, river_sd)

variables:
  hatchery_spawners: sum(q * H)
  spawners: sum(q * W) + hatchery_spawners
  age3_spawners: q[3] * (W[3] + H[3])
  pHOS: hatchery_spawners / spawners
  egg_survival: min(1, habitat * exp(intercept - crowding * spawners + river))
  ocean_survival: min(1, exp(-(ocean_mortality + ocean)))
  release: 200000

survival:
  W[1] -> W[2]: ocean_survival
  H[1] -> H[2]: ocean_survival
  W[2..6] -> W[3..7]: 1 - q[2..6]
  H[2..6] -> H[3..7]: 1 - q[2..6]
fecundity:
  W -> W[1]: q * eggs_per_female / 2
  H -> W[1]: q * eggs_per_female / 2
newborn_survival:
  W[1]: egg_survival
additions:
  H[1]: release
demographic:
  survival: ["W[1]", "H[1]"]
  births: fixed

policies:
  fixed_200k: {release: 200000}
  fixed_120k: {release: 120000}
  fixed_80k: {release: 80000}
  fixed_30k: {release: 30000}
  no_release: {release: 0}
  feedback:
    release: if(spawners >= 1000, 80000, 200000)
  feedback_meta:
    release:
      - {when: age3_spawners < 150, then: 200000}    # the 150 is assumed
      - {when: spawners >= 1000, then: 80000}
      - {else: 200000}

cases:
  default: {}
  poor_river: {habitat: 0.5}

simulation: {steps: 110, burn_in: 10, replicates: 10000, seed: 2017}

metrics:
  run: {mean: spawners}
  run_low: {min: spawners}
  run_high: {max: spawners}
  extinction: {ever: spawners < 10, show: percent}    # the threshold is assumed
  pHOS: {mean: pHOS, show: percent}
  pHOS_low: {min: pHOS, show: percent}
  pHOS_high: {max: pHOS, show: percent}
  released: {mean: release}
record: [spawners, pHOS, release]
table:
  Returning spawners: "{run} ({run_low}–{run_high})"
  Extinction: "{extinction}"
  pHOS: "{pHOS} ({pHOS_low}–{pHOS_high})"
  Fry released: "{released}"

# Means of 400,000 replicates of bench/baseline/toyohira.c, an independent implementation.
expect:
  default/fixed_200k/run: 2026.85 ± 4.5 se
  default/fixed_200k/run_low: 463.592 ± 4.5 se
  default/fixed_200k/run_high: 6798.57 ± 4.5 se
  default/fixed_200k/pHOS: 0.402102 ± 4.5 se
  default/fixed_200k/pHOS_low: 0.277845 ± 4.5 se
  default/fixed_200k/pHOS_high: 0.755073 ± 4.5 se
  default/fixed_80k/run: 1627.51 ± 4.5 se
  default/fixed_80k/pHOS: 0.209742 ± 4.5 se
  default/no_release/run: 1306.78 ± 4.5 se
  default/no_release/extinction: 0.012225 ± 4.5 se
  default/feedback/run: 1717.72 ± 4.5 se
  default/feedback/pHOS: 0.257982 ± 4.5 se
  default/feedback/released: 113616 ± 4.5 se
  default/feedback_meta/run: 1732.14 ± 4.5 se
  default/feedback_meta/released: 119081 ± 4.5 se
  poor_river/fixed_30k/run: 732.22 ± 4.5 se
  poor_river/fixed_30k/pHOS: 0.218663 ± 4.5 se
  poor_river/no_release/run: 453.793 ± 4.5 se
  poor_river/no_release/extinction: 0.399305 ± 4.5 se
  poor_river/feedback/run: 1199.98 ± 4.5 se
  poor_river/feedback/pHOS: 0.444908 ± 4.5 se
  poor_river/feedback/released: 139723 ± 4.5 se
  no_release/pHOS_high: 0 ± 0
  feedback/extinction: below 0.001
