format: 1
title: Lotka-Volterra predation
description: >
  Prey and predator circle their equilibrium for ever, on an orbit that the start chooses, because
  the model conserves a quantity. All values are assumed.

parameters: {r: 1, a: 0.1, b: 0.05, c: 0.5}
stages: {prey: 20, predator: 5}
variables:
  conserved: b * prey - c * log(prey) + a * predator - r * log(predator)
rates:
  prey: r * prey - a * prey * predator
  predator: b * prey * predator - c * predator

simulation: {steps: 200, step_length: 0.25}
metrics:
  lowest: {min: conserved}
  highest: {max: conserved}
record: [prey, predator]
analysis:
  equilibria: {}

expect:
  lowest: -1.60730405 ± 1e-7                # its value at the start
  highest: -1.60730405 ± 1e-7
  equilibrium[2].state[prey]: 10 ± 1e-8     # c / b
  equilibrium[2].state[predator]: 10 ± 1e-8 # r / a
  equilibrium[2].max_real_part: 0 ± 1e-9
  equilibrium[2].stable: says centre
