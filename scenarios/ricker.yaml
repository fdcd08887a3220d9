format: 1
title: The Ricker map

# Crowding overcompensates: a large run leaves a small one. The values are assumed.
parameters: {r: 1.5, K: 1000}
stages: {N: 100}
next:
  N: N * exp(r * (1 - N / K))

analysis:
  equilibria: {}
  lyapunov: {}
  bifurcation: {parameter: r, from: 1, to: 3}

# The slope at K is 1 - r.
expect:
  equilibrium[2].state[N]: 1000 ± 1e-8
  equilibrium[2].eigenvalue[1].real: -0.5 ± 1e-10
  growth_potential: 4.48168907 ± 1e-8    # exp(r)
  lyapunov: -0.693147181 ± 1e-9
  bifurcation[1].at: 2 ± 1e-9
