format: 1
title: A small population with catastrophes
description: >
  About forty animals would almost never die out by the chance of births and deaths alone. One
  catastrophe in twenty years changes that, and softening the blow wins most of it back. All values
  are assumed.

parameters:
  frequency: 0.05
  severity: 0.8      # the share of the would-be survivors that a catastrophe kills
  K: 40

stages: {N: 20}

environment:
  catastrophe: bernoulli(frequency)

survival:
  N -> N: if(catastrophe, 0.8 * (1 - severity), 0.8)
fecundity:
  N -> N: 0.4 / (1 + N / K)
demographic: true

policies:
  do_nothing: {}
  refuge: {severity: 0.5}
  prevent: {frequency: 0}

simulation: {steps: 100, replicates: 10000}

metrics:
  extinction: {ever: N == 0, show: percent}
  size: {final: N}
record: [N]

# Exact, from the Markov chain of N on 0 to 199.
expect:
  do_nothing/extinction: 0.170659 ± 4.5 se
  do_nothing/size: 20.51887 ± 4.5 se
  refuge/extinction: 0.014209 ± 4.5 se
  refuge/size: 29.81183 ± 4.5 se
  prevent/extinction: below 0.1%
  prevent/size: 38.94059 ± 4.5 se
