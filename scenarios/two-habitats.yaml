format: 1
title: One generalist or two specialists?
description: >
  Seeds fall evenly on a wet and a dry habitat, and each habitat is crowded on its own. With two
  density indices nothing is maximised, and a population can split in two. All values are assumed.

parameters:
  trait: 0.5
  distance: 0.5   # the best traits for the habitats are -distance and +distance
stages: {wet: 10, dry: 10}
variables:
  wet_seeds: 100 / (1 + wet)
  dry_seeds: 100 / (1 + dry)
  wet_success: exp(-(trait + distance)^2 / 2) / 2
  dry_success: exp(-(trait - distance)^2 / 2) / 2
matrix:
  - [wet_success * wet_seeds, wet_success * dry_seeds]
  - [dry_success * wet_seeds, dry_success * dry_seeds]
cases:
  similar: {}
  different: {distance: 1.5}

analysis:
  evolution: {trait: trait, from: -2, to: 2}

# Among generalists a mutant y grows by exp(-y²/2) cosh(distance × y), which has a minimum at 0 if distance > 1.
expect:
  similar/evolution.trait: 0 ± 1e-8
  different/evolution.trait: says branching point
  different/evolution.point[1].trait: 0 ± 1e-8
  different/evolution.point[1].branching: 1 ± 0
