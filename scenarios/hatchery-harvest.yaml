format: 1
title: Mark-selective harvest
description: >
  One step is a generation. The fishery hooks half of the run. A selective fishery keeps only the fish
  with a clipped fin and lets the others go, and some of those die. All values are assumed.

parameters:
  productivity: 3            # Beverton-Holt: adults per spawner at low density
  capacity: 2000
  hatchery_run: 1000
  success: 0.8               # of a hatchery fish in the river, relative to a natural one
  marked: 0.9                # the share of hatchery fish that are clipped
  encounter_rate: 0.5
  keep_unmarked: 1
  release_mortality: 0.1

stages: {natural: 1000}

variables:
  unmarked_death: encounter_rate * (keep_unmarked + (1 - keep_unmarked) * release_mortality)
  hatchery_death: marked * encounter_rate + (1 - marked) * unmarked_death
  unmarked: natural + (1 - marked) * hatchery_run
  landed: encounter_rate * (marked * hatchery_run + keep_unmarked * unmarked)
  NOS: natural * (1 - unmarked_death)
  effective_HOS: success * hatchery_run * (1 - hatchery_death)
  effective_spawners: NOS + effective_HOS

next:
  natural: productivity * effective_spawners / (1 + productivity * effective_spawners / capacity)

policies:
  closed: {encounter_rate: 0}
  keep_all: {}
  selective: {keep_unmarked: 0}

simulation: {steps: 60}

metrics:
  landed: {final: landed}
  natural_spawners: {final: NOS}
  natural_killed: {final: natural - NOS}
  pHOS: {final: effective_HOS / effective_spawners, show: percent}

objectives:
  landed: maximise
  pHOS: at most 30%

# The equilibrium is the root of a quadratic, as in hatchery-broodstock.yaml.
expect:
  closed/natural_spawners: 1559.381295 ± 1e-6
  keep_all/natural_spawners: 600 ± 1e-6
  keep_all/landed: 1100 ± 1e-6
  keep_all/pHOS: 0.4 ± 1e-8
  selective/landed: 450 ± 1e-6
  selective/natural_killed: 73.279687 ± 1e-6
  selective/pHOS: 0.23847107 ± 1e-8
  selective/objectives.verdict: says meets
  closed/objectives.unbeaten: says beaten by selective
