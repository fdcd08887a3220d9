format: 1
title: A hundred ages in a varying environment
description: The same model as sparse in peers/. All values are assumed.
stages:
  x: [10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10,
      10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10,
      10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10,
      10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10]
environment:
  year: lognormal(0, 0.5)
  s: uniform(0.9, 0.98)
variables:
  adults: sum(x[21..100])
matrix:
  x[1..99] -> x[2..100]: s
  x[21..100] -> x[1]: 0.5 * year / (1 + adults / 1000)
simulation: {steps: 200, replicates: 50000}
metrics:
  size: {mean: adults}
