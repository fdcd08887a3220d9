format: 1
title: A 1,000-point sweep of predation with satiation, across its Hopf bifurcation
parameters: {r: 1, K: 50, a: 0.1, h: 0.05, b: 0.05, c: 0.5}
stages: {prey: 30, predator: 5}
variables:
  encounters: prey * predator / (1 + h * prey)
rates:
  prey: r * prey * (1 - prey / K) - a * encounters
  predator: b * encounters - c * predator
sweep:
  K: {from: 30.05, to: 80, by: 0.05}
simulation: {steps: 200}
metrics:
  last_prey: {final: prey}
  last_predator: {final: predator}
  mean_prey: {mean: prey}
