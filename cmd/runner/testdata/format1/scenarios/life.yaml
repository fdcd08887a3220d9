format: 1
description: All values and data in these scenarios are made up.
parameters: {productivity: 2.5, sea: 0.01, q: [0, 0.6, 1], release: 0}
uncertainty:
  productivity: {samples: {file: data/draws.csv, column: productivity}}
stages: {W: [9000, 90, 30], H: 20, drift: 0}
signed: [drift]
environment:
  ocean: {draw: "normal(0, 0.5)", autocorrelation: 0.6}
  flow: beta_ms(0.5, 0.1)
  regime: markov([[0.9, 0.3], [0.1, 0.7]], 1)
  flood: {resample: [0, 0, 0, 1]}
correlations: {ocean ~ flow: 0.3}
variables:
  spawners: sum(q * W) + H
  seen: rolling_mean(lag(spawners, 1, 100), 3)
  fry: release
survival:
  W[1] -> W[2]: sea * exp(ocean)
  W[2] -> W[3]: 1 - q[2]
fecundity:
  W[2..3] -> W[1]: 400 * productivity * q[2..3]
newborn_survival:
  W[1]: flow * if(flood or regime == 2, 0.1, 0.3) / (1 + spawners / 100)
removals:
  W[3]: floor(0.1 * W[3])
next:
  H: binomial(fry, sea)
  drift: 0.5 * drift + normal(0, 1)
demographic: true
simulation: {steps: 5, replicates: 20}
metrics:
  run: {mean: spawners}
