format: 1
title: Eight stages, every transition possible, small counts
description: The same model as dense in peers/. All values are assumed.
stages:
  x: [12, 10, 8, 8, 6, 6, 4, 4]
variables:
  total: sum(x)
survival:
  - [0.20, 0.05, 0.03, 0.02, 0.01, 0.01, 0.01, 0.01]
  - [0.25, 0.30, 0.05, 0.03, 0.02, 0.01, 0.01, 0.01]
  - [0.08, 0.25, 0.35, 0.05, 0.03, 0.02, 0.01, 0.01]
  - [0.03, 0.08, 0.25, 0.40, 0.05, 0.03, 0.02, 0.01]
  - [0.01, 0.03, 0.08, 0.22, 0.45, 0.05, 0.03, 0.02]
  - [0.01, 0.01, 0.03, 0.08, 0.20, 0.50, 0.05, 0.03]
  - [0.01, 0.01, 0.01, 0.03, 0.08, 0.18, 0.55, 0.05]
  - [0.01, 0.01, 0.01, 0.01, 0.03, 0.08, 0.20, 0.72]
fecundity:
  x -> x[1]: "[0, 0, 0.1, 0.3, 0.5, 0.7, 0.9, 1.1] / (1 + total / 60)"
demographic: true
simulation: {steps: 100, replicates: 10000}
metrics:
  size: {mean: total}
