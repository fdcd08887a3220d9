format: 1
title: From catches at age to a choice of harvest policy
description: >
  The catches are simulated, from a stock whose fishing mortality rose and then stayed level.
  Cohort analysis recovers that stock, and its last year starts a ten-year projection. Recruitment
  varies as it did in the past, and is assumed not to depend on the spawners. Numbers are in
  thousands and weights in kilograms, so biomass is in tonnes.

parameters:
  effort: 1   # as a share of the last year's

analysis:
  vpa:
    catch: {file: data/simulated_catch_at_age.csv}
    natural_mortality: [0.5, 0.4, 0.3, 0.3, 0.3, 0.25]
    weight: [0.08, 0.22, 0.4, 0.58, 0.74, 0.95]
    maturity: [0, 0.2, 0.8, 1, 1, 1]
    terminal_years: 3
    retrospective: 5

stages:
  N: vpa_N
environment:
  recruits: lognormal(vpa_meanlog, vpa_sdlog)
variables:
  spawning_biomass: sum(N * vpa_weight * vpa_maturity)
  F: effort * vpa_F
  survive: exp(-F - vpa_M)
  catch: sum(N * vpa_weight * F / (F + vpa_M) * (1 - survive))
matrix:
  N[1..5] -> N[2..6]: survive[1..5]
  N[6] -> N[6]: survive[6]
additions:
  N[1]: recruits

policies:
  current effort: {}
  half effort: {effort: 0.5}
  rebuild to 20,000 t: {effort: "0.7 * min(1, spawning_biomass / 20000)"}
  closed: {effort: 0}

simulation: {steps: 10, replicates: 2000}
metrics:
  spawners: {final: spawning_biomass}
  yield: {mean: catch, from: 0}
  rebuilt: {final: spawning_biomass > 15000, show: percent}
record: [spawning_biomass, catch]

expect:
  # The stock that the catches were simulated from. They are rounded to 0.1.
  vpa.N[1,2000]: 50000 ± 0.1%
  vpa.N[6,2012]: 2683.59 ± 0.1%
  vpa.N[1,2024]: 46077.5 ± 0.1%
  vpa.F[2,2012]: 0.254414 ± 0.1%
  vpa.F[6,2024]: 0.8 ± 0.1%
  vpa.biomass[2012]: 20900.8 ± 0.1%
  vpa.spawning_biomass[2024]: 8696.38 ± 0.1%
  # Exact means, since these projections are linear in the recruits.
  current effort/spawners: 8462.4 ± 4 se
  half effort/spawners: 16090.1 ± 4 se
  closed/spawners: 48755 ± 4 se
