format: 1
title: Broodstock limited by the run, with pNOB, effective pHOS and PNI
description: >
  One step is a generation. The hatchery wants 200 adults, a set share of them of natural origin, but may
  take no more than 30% of the natural run. Hatchery fish fill the rest. Those that it does not need spawn
  in the river unless a weir removes them. All values are assumed.

parameters:
  productivity: 3          # Beverton-Holt: adults per spawner at low density
  capacity: 2000
  brood: 200
  target_pNOB: 0.5
  most_taken: 0.3          # of the natural run
  returns_per_brood: 5
  weir: 0                  # the share of surplus hatchery fish removed
  success: 0.8             # of a hatchery fish in the river, relative to a natural one

stages: {natural: 1000, hatchery: 1000}

variables:
  NOB: min(target_pNOB * brood, most_taken * natural)    # natural-origin broodstock
  HOB: min(brood - NOB, hatchery)
  NOS: natural - NOB                                     # natural-origin spawners
  HOS: (hatchery - HOB) * (1 - weir)
  effective_spawners: NOS + success * HOS
  pNOB: NOB / (NOB + HOB)
  census_pHOS: HOS / (NOS + HOS)
  pHOS: success * HOS / effective_spawners
  PNI: pNOB / (pNOB + pHOS)

next:
  natural: productivity * effective_spawners / (1 + productivity * effective_spawners / capacity)
  hatchery: returns_per_brood * (NOB + HOB)

policies:
  segregated: {target_pNOB: 0}
  integrated: {}
  integrated_weir: {weir: 0.75}

cases:
  good_habitat: {}
  poor_habitat: {productivity: 1.5, capacity: 400}       # here the run limits the take

simulation: {steps: 60}

metrics:
  natural_run: {final: natural}
  pNOB: {final: pNOB, show: percent}
  census_pHOS: {final: census_pHOS, show: percent}
  pHOS: {final: pHOS, show: percent}
  PNI: {final: PNI}
record: [natural, PNI]

objectives:
  PNI: at least 0.67
  pHOS: at most 30%
  natural_run: maximise

# At equilibrium the effective spawners are a N + c, so the natural run N is the positive root of
# p a N² + (K + p c − K p a) N − K p c, with productivity p and capacity K.
expect:
  good_habitat/segregated/natural_run: 1529.957746 ± 1e-6
  good_habitat/integrated/natural_run: 1525.944697 ± 1e-6
  good_habitat/integrated/pHOS: 0.33551657 ± 1e-8
  good_habitat/integrated/PNI: 0.59843218 ± 1e-8
  good_habitat/integrated_weir/PNI: 0.80111729 ± 1e-8
  poor_habitat/integrated/pNOB: 0.46656042 ± 1e-8
  poor_habitat/integrated_weir/natural_run: 220.501332 ± 1e-6
  poor_habitat/integrated_weir/pNOB: 0.33075200 ± 1e-8
  poor_habitat/integrated_weir/PNI: 0.38478864 ± 1e-8
  segregated/PNI: 0 ± 0
  good_habitat/integrated_weir/objectives.verdict[PNI]: says meets
  objectives.verdict: says misses
