format: 1
extends: life.yaml
title: 川の放流
policies:
  steady: {release: 3000}
  feedback:
    fry:
      - {when: seen < 90, then: 4000}
      - {else: 0}
cases: {good: {}}
sweep: {sea: [0.01]}
simulation: {steps: 5, burn_in: 1, replicates: 300, seed: 4}
metrics:
  lowest: {min: spawners}
  highest: {max: spawners}
  released: {sum: fry, from: 0, to: 4}
  spread: {sd: drift}
  last: {final: spawners}
  trend: {growth: spawners}
  collapse: {ever: spawners < 60, for: 2, show: percent}
  first_collapse: {first: spawners < 60}
  pHOS: {mean: H / spawners, show: percent}
record: [spawners]
table:
  Run: "{run} ({run.p2_5}–{run.p97_5})"
objectives: {pHOS: at most 30%}
compare: {reference: steady}
expect:
  steady/released: 15000 ± 0
