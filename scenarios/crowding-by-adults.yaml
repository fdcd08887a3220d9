format: 1
title: Fecundity that falls with the number of adults

parameters: {f: 10, s1: 0.15, s2: 0.5}    # assumed
stages: {juvenile: 1, adult: 1}
matrix:
  - [0, f / (1 + adult)]
  - [s1, s2]

analysis:
  equilibria: {}
  bifurcation: {parameter: f, from: 1, to: 200}

# adult* = f s1/(1 - s2) - 1, and it is stable whenever it is positive.
expect:
  equilibrium[2].state[adult]: 2 ± 1e-10
  equilibrium[2].stable: 1 ± 0
  equilibrium[2].jury[1]: 0.333333333 ± 1e-9    # 1 - s2 - f s1/(1 + adult)^2
  growth_potential: 1.5 ± 1e-10
  bifurcations: 1 ± 0
  bifurcation[1].at: 3.333333333 ± 1e-8
