format: 1
extends: ../../scenarios/toyohira.yaml
title: 2,000 sweep points by 7 policies by 1,000 replicates
description: The Toyohira model, with all its metrics and recorded variables, over a grid of assumed values.
cases: {poor_river: null}
sweep:
  habitat: {from: 0.51, to: 1, by: 0.01}
  ocean_mortality: {from: 5.26, to: 6.04, by: 0.02}
simulation: {replicates: 1000}
