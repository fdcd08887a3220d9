format: 1
title: An epidemic
description: >
  The infected grow while the susceptible are above recovery / transmission. The epidemic ends with
  some never infected, and every state without infection is an equilibrium. All values are assumed.

parameters: {transmission: 0.002, recovery: 1, vaccinated: 0}
stages: {S: 999 * (1 - vaccinated), I: 1}
rates:
  S: -transmission * S * I
  I: transmission * S * I - recovery * I

policies:
  nothing: {}
  vaccinate: {vaccinated: 0.6}

simulation: {steps: 400, step_length: 0.1}
metrics:
  spared: {final: S}
  peak: {max: I}
record: [S, I]
analysis:
  equilibria: {}

expect:
  nothing/spared: 202.845900 ± 1e-4         # solves log(S / 999) = −0.002 (1000 − S)
  nothing/peak: 153.927 ± 0.1               # 500 + 500 log(500 / 999), which falls between two steps
  vaccinate/peak: below 1
  continua: 1 ± 0
  continuum[1].dimension: 1 ± 0
