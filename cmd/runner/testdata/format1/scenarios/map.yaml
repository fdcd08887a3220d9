format: 1
parameters: {r: 3.2}
stages: {x: 0.3}
next: {x: r * x * (1 - x)}
analysis:
  equilibria: {}
  cycles: {period: 2}
  lyapunov: {}
  bifurcation: {parameter: r, from: 2.5, to: 3.5}
