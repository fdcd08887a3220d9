format: 1
title: The logistic map, from equilibrium to chaos
description: >
  Above r = 4 the map takes x below zero. That is a fault of the model, and the bifurcation
  analysis reports where it begins.

parameters: {r: 3.3}
stages: {x: 0.1}
next:
  x: r * x * (1 - x)
cases:
  two_cycle: {}
  chaos: {r: 4}

analysis:
  equilibria: {}
  cycles: {period: 2}
  lyapunov: {}
  bifurcation: {parameter: r, from: 2.8, to: 4.05}

expect:
  two_cycle/equilibrium[2].state[x]: 0.696969697 ± 1e-9    # 1 - 1/r
  two_cycle/cycle[1].multiplier: -0.29 ± 1e-9              # 4 + 2r - r^2
  chaos/lyapunov: 0.693147 ± 0.001                         # log 2
  bifurcation[1].at: 3 ± 1e-9
  bifurcation[2].at: 3.449489743 ± 1e-9                    # 1 + sqrt(6)
  bifurcation[3].at: 3.5441 ± 1e-4
  bifurcation[8].at: 3.57 ± 1e-3                           # the onset of chaos
  bifurcation[9].at: 3.828427125 ± 1e-9                    # period 3 is born at 1 + sqrt(8)
  bifurcation[16].at: 4 ± 1e-4                             # the fault
