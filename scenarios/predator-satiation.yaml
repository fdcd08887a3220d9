format: 1
title: Predation with satiation, and the paradox of enrichment
description: >
  A predator needs time to handle each prey. Raising the prey's carrying capacity first lets the
  predator in, and then sets both cycling. All values are assumed.

parameters: {r: 1, K: 70, a: 0.1, h: 0.05, b: 0.05, c: 0.5}
stages: {prey: 30, predator: 5}
variables:
  encounters: prey * predator / (1 + h * prey)
rates:
  prey: r * prey * (1 - prey / K) - a * encounters
  predator: b * encounters - c * predator

simulation: {steps: 300, step_length: 0.5}
record: [prey, predator]
analysis:
  equilibria: {}
  cycles: {}
  bifurcation: {parameter: K, from: 10, to: 80}

expect:
  # The prey rests at x = c / (b − c h) = 20, and the predator at (r / a) (1 − x / K) (1 + h x).
  equilibrium[2].state[predator]: 14.285714 ± 1e-6
  equilibrium[2].stable: 0 ± 0
  bifurcation[1].at: 20 ± 1e-4              # the predator invades at K = x
  bifurcation[2].at: 60 ± 1e-4              # Hopf, at K = 2 x + 1 / h
  # From SciPy's DOP853 at a tolerance of 1e-13.
  cycle[1].period: 16.890914 ± 1e-4
  cycle[1].min[prey]: 5.811274 ± 1e-3
  cycle[1].max[prey]: 47.355231 ± 1e-3
