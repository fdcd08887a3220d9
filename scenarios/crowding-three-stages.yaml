format: 1
title: Three stages, with fecundity held down by the middle one

parameters: {f: 20, c: 0.01, s1: 0.3, s2: 0.5, s3: 0.7}    # assumed
stages: {young: 10, subadult: 5, adult: 5}
matrix:
  - [0, 0, f / (1 + c * subadult)]
  - [s1, 0, 0]
  - [0, s2, s3]

analysis:
  equilibria: {}

# With R = f s1 s2/(1 - s3) = 10, subadult* = (R - 1)/c. The characteristic polynomial
# of the Jacobian is x^3 - 0.7 x^2 + 0.9 x - 0.93, which gives Jury's conditions.
expect:
  equilibrium[2].state[subadult]: 900 ± 1e-8
  equilibrium[2].jury[1]: 0.27 ± 1e-10
  equilibrium[2].jury[2]: 3.53 ± 1e-10
  equilibrium[2].jury[3]: 0.07 ± 1e-10
  equilibrium[2].jury[4]: -0.1139 ± 1e-10
  equilibrium[2].stable: 0 ± 0
