format: 1
title: A mutant that trades adult survival for offspring
description: >
  A teaching example. With one density index, the type with the higher equilibrium invades
  (Takada and Nakajima 1998).

parameters: {offspring: 5, adult_survival: 0.4}
stages: {juvenile: 10, adult: 1}
variables:
  N: juvenile + adult
matrix:
  - [0.7, offspring * exp(-0.01 * N)]
  - [0.1, adult_survival]
cases:
  wild: {}
  mutant: {offspring: 6, adult_survival: 0.3}

analysis:
  invasion: {resident: wild}
  equilibria: {}

# At the wild equilibrium exp(-0.01 N) is 0.36, so the mutant's matrix is [[0.7, 2.16], [0.1, 0.3]].
expect:
  wild/invasion.lambda: 1 ± 1e-9
  mutant/invasion.lambda: 1.00596443 ± 1e-8   # 0.5 + √0.256
  mutant/invasion.reverse: below 1
  wild/equilibrium[2].value[N]: 102.165125 ± 1e-6
  mutant/equilibrium[2].value[N]: 104.982212 ± 1e-6
  # The sensitivity of the equilibrium density is 500 times that of λ, for every entry.
  wild/equilibrium[2].sensitivity[adult->adult]: 0.333333333 ± 1e-8
  wild/equilibrium[2].density_sensitivity[adult->adult]: 166.666667 ± 1e-5
  wild/equilibrium[2].sensitivity[juvenile->adult]: 2 ± 1e-8
  wild/equilibrium[2].density_sensitivity[juvenile->adult]: 1000 ± 1e-5
