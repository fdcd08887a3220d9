format: 1
title: Fecundity that falls with the whole population

# Juveniles crowd too, so a large cohort suppresses the next and the population can alternate.
parameters: {f: 120, s1: 0.15, s2: 0.5}    # assumed
stages: {juvenile: 1, adult: 1}
variables:
  N: juvenile + adult
matrix:
  - [0, f / (1 + N)]
  - [s1, s2]

analysis:
  equilibria: {}
  cycles: {period: 2}
  bifurcation: {parameter: f, from: 10, to: 200}

# N* = f s1/(1 - s2) - 1. It doubles where f s1 (d - g) = (1 - s2) d,
# with d = (1 - s2)/(1 - s2 + s1) and g = 2 s2/(1 + s2 - s1).
expect:
  equilibrium[2].value[N]: 35 ± 1e-9
  equilibrium[2].density_sensitivity[f]: 0.3 ± 1e-10
  equilibrium[2].stable: 0 ± 0
  cycle[1].stable: 1 ± 0
  bifurcation[1].at: 90 ± 1e-7
