format: 1
title: Few large eggs, or many small ones? (Smith and Fretwell 1974)
description: >
  The best size S satisfies W'(S) = W(S)/S, where W is an egg's survival, however large the mother's
  reserves are. The curve W and the reserves are assumed.

parameters:
  size: 2
  reserves: 5
  egg_survival: exp(-(2 / size)^2)
stages: {N: 100}
next:
  N: reserves / size * egg_survival * N
cases:
  small_mother: {}
  large_mother: {reserves: 20}

analysis:
  evolution: {trait: size, from: 0.5, to: 8}

expect:
  evolution.trait: 2.82842712 ± 1e-8                 # 2√2, in both cases
  small_mother/evolution.lambda: 1.07220486 ± 1e-8   # 5 exp(-1/2) / 2√2
