format: 1
title: "Linear systems: node, saddle, focus and centre"
description: >
  Near an equilibrium, every smooth system behaves like one of these. The eigenvalues of the matrix
  tell which. The stages are deviations, so they may be negative.

parameters:
  M: [[-1, 0], [0, -2]]
stages: {x: [1, 1]}
signed: [x]
rates:
  x: project(M, x)

cases:
  node: {}                                  # eigenvalues −1 and −2
  saddle: {M: [[0.5, 0], [0, -1]]}          # 0.5 and −1
  focus: {M: [[-0.25, 2], [-2, -0.25]]}     # −0.25 ± 2i
  centre: {M: [[0, 2], [-2, 0]]}            # ±2i

simulation: {steps: 80, step_length: 0.05}  # to t = 4
metrics:
  distance: {final: sqrt(sum(x ^ 2))}
record: [x]
analysis:
  equilibria: {}

expect:
  node/distance: 0.01831871 ± 1e-8          # √(exp(−8) + exp(−16))
  saddle/distance: 7.3890788 ± 1e-6         # √(exp(4) + exp(−8))
  focus/distance: 0.52026010 ± 1e-7         # √2 exp(−1)
  centre/distance: 1.41421356 ± 1e-7
  node/equilibrium[1].stable: says node
  saddle/equilibrium[1].stable: says saddle
  focus/equilibrium[1].stable: says focus
  centre/equilibrium[1].stable: says centre
