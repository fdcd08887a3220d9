format: 1
title: Strays between a hatchery river and a wild one
description: >
  One step is a generation. River 1 has a hatchery and river 2 has none. Some fish of each origin return
  to the wrong river, where no trap catches them. How many smolts can be released before more than 5% of
  the wild river's spawners are hatchery fish? All values are assumed.

parameters:
  productivity: 3                # Beverton-Holt: adults per spawner at low density
  capacity: [1500, 600]          # by river
  release: 200000
  marine_survival: 0.005
  natural_straying: 0.02
  hatchery_straying: 0.05
  trapped: 0.6                   # of the hatchery fish that come home
  success: 0.8                   # of a hatchery fish in the river, relative to a natural one

stages:
  natural: [800, 400]            # by the river of their birth
  hatchery: 0

variables:
  other_river: sum(natural) - natural
  NOS: (1 - natural_straying) * natural + natural_straying * other_river
  HOS: [hatchery * (1 - hatchery_straying) * (1 - trapped), hatchery * hatchery_straying]
  pHOS: HOS / (NOS + HOS)
  effective_spawners: NOS + success * HOS

next:
  natural: productivity * effective_spawners / (1 + productivity * effective_spawners / capacity)
  hatchery: release * marine_survival

policies:
  current: {}
  better_homing: {hatchery_straying: 0.02}
  no_release: {release: 0}

simulation: {steps: 60}

metrics:
  released: {final: release}
  wild_run: {final: "natural[2]"}
  home_pHOS: {final: "pHOS[1]", show: percent}
  wild_pHOS: {final: "pHOS[2]", show: percent}
record: pHOS

search:
  policy: current
  name: largest_release
  parameters:
    release: {from: 0, to: 400000, by: 1000}
  maximise: released
  constraints:
    wild_pHOS: at most 5%

# The fixed point of the two recursions, found by a separate calculation at each release.
expect:
  current/wild_run: 422.526836 ± 1e-6
  current/home_pHOS: 0.25841874 ± 1e-8
  current/wild_pHOS: 0.10284710 ± 1e-8
  better_homing/wild_pHOS: 0.04470937 ± 1e-8
  no_release/wild_run: 405.638365 ± 1e-6
  search.best[release]: 89000 ± 0
