format: 1
title: Where crowding by the whole population is stable

parameters: {f: 120, s1: 0.15, s2: 0.5}    # assumed
stages: {juvenile: 1, adult: 1}
matrix:
  - [0, f / (1 + juvenile + adult)]
  - [s1, s2]
# A sweep of two parameters makes the equilibria analysis draw a map of stability.
sweep:
  f: {from: 4, to: 100, by: 12}
  s1: {from: 0.03, to: 0.15, by: 0.06}

analysis:
  equilibria: {}

# The population persists if f s1 > 1 - s2. For s1 = 0.15 it alternates above f = 90.
expect:
  f=4/s1=0.03/regime: 0 ± 0
  f=88/s1=0.15/regime: 1 ± 0
  f=100/s1=0.15/regime: 4 ± 0
