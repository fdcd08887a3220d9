format: 1
title: A resident and a mutant, simulated together
description: The two types of the scenario invasion share one density. The mutant starts rare, and takes over.

stages:
  wild: [87.57, 14.595]   # juveniles and adults, at their equilibrium
  mutant: [0.001, 0]
variables:
  wild_total: sum(wild)
  mutant_total: sum(mutant)
  crowding: exp(-0.01 * (wild_total + mutant_total))
matrix:
  - [0.7, 5 * crowding, 0, 0]
  - [0.1, 0.4, 0, 0]
  - [0, 0, 0.7, 6 * crowding]
  - [0, 0, 0.1, 0.3]

simulation: {steps: 5000}
record: [wild_total, mutant_total]
metrics:
  early_growth: {growth: mutant_total, from: 50, to: 100}
  wild_at_end: {final: wild_total}
  mutant_at_end: {final: mutant_total}

expect:
  early_growth: 0.0059467 ± 1e-6    # the log of its growth when rare
  wild_at_end: below 1e-4
  mutant_at_end: 104.9822 ± 1e-3    # its own equilibrium, 100 log(0.6 / 0.21)
