format: 1
title: A release rule that sees a noisy, late count
description: >
  One step is a generation. The rule releases more after a poor run. But it sees only a count with error,
  which arrives late, and the hatchery misses its target and sometimes loses half its fry. The case
  ideal has none of these faults, and so shows what they cost. All values are assumed.

parameters:
  productivity: 2.5          # Beverton-Holt: adults per spawner at low density
  capacity: 1500
  adults_per_fry: 0.004
  threshold: 900
  count_cv: 0.4
  delay: 1
  release_cv: 0.2
  failure: 0.1               # the chance of losing half the fry

stages: {natural: 900, hatchery: 300}

environment:
  ocean: {draw: "normal(0, 0.5)", autocorrelation: 0.7}
  count_error: lognormal_ms(1, count_cv)                              # observation error
  delivered: lognormal_ms(1, release_cv) * (1 - 0.5 * bernoulli(failure))    # implementation error

variables:
  spawners: natural + hatchery
  seen: lag(spawners * count_error, delay, 1200)
  planned: if(seen < threshold, 150000, 20000)
  release: planned * delivered

next:
  natural: exp(ocean) * productivity * spawners / (1 + productivity * spawners / capacity)
  hatchery: exp(ocean) * adults_per_fry * release

policies:
  fixed_60k: {planned: 60000}
  feedback: {}

cases:
  ideal: {count_cv: 0, delay: 0, release_cv: 0, failure: 0}
  realistic: {}

simulation: {steps: 30, burn_in: 5, replicates: 4000}

metrics:
  run: {mean: spawners}
  poor_runs: {mean: spawners < 500, show: percent}
  pHOS: {mean: hatchery / spawners, show: percent}
  released: {mean: release}
record: [spawners, release]

compare:
  reference: fixed_60k
  metrics: [poor_runs, pHOS]

objectives:
  poor_runs: minimise
  pHOS: at most 20%

# Means of 1,000,000 replicates of the plain loop in internal/analysis/decide/hatchery_test.go.
expect:
  ideal/feedback/run: 1379.58 ± 4.5 se
  ideal/feedback/poor_runs: 0.0363538 ± 4.5 se
  ideal/feedback/pHOS: 0.173663 ± 4.5 se
  ideal/feedback/released: 56962 ± 4.5 se
  realistic/fixed_60k/poor_runs: 0.0929861 ± 4.5 se
  realistic/fixed_60k/pHOS: 0.193865 ± 4.5 se
  realistic/feedback/run: 1439.15 ± 4.5 se
  realistic/feedback/poor_runs: 0.0634802 ± 4.5 se
  realistic/feedback/pHOS: 0.186783 ± 4.5 se
  realistic/feedback/released: 64037.2 ± 4.5 se
  realistic/fixed_60k/released: 57000 ± 4.5 se    # 60,000 × (1 − 0.1 × 0.5)
