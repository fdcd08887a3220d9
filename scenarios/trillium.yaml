format: 1
title: Trillium, a woodland perennial
description: >
  The rates of the case observed are from T. Takada's lectures on stage-structured models. The case
  browsed is assumed, to show a life table response experiment.

parameters: {seedlings: 5.13, adult_survival: 0.981}
stages: {seedling: 40, one_leaf: 47, three_leaf: 5, flowering: 8}
survival:
  seedling -> one_leaf: 0.451
  one_leaf -> one_leaf: 0.643
  one_leaf -> three_leaf: 0.021
  three_leaf -> three_leaf: 0.8
  three_leaf -> flowering: 0.08
  flowering -> flowering: adult_survival
fecundity:
  flowering -> seedling: seedlings
cases:
  observed: {}
  browsed: {seedlings: 3, adult_survival: 0.95}

analysis:
  linear: {}
  ltre: {reference: observed}

expect:
  observed/lambda: 1.0250884 ± 1e-7
  observed/stable_stage[one_leaf]: 0.473981 ± 1e-6
  observed/reproductive_value[flowering]: 116.357 ± 1e-3
  observed/elasticity[adult_survival]: 0.7066473 ± 1e-6
  # The lectures' table does not count the present year.
  observed/life_expectancy.excluding[seedling]: 1.95447 ± 1e-5
  observed/life_expectancy.excluding[one_leaf]: 3.33363 ± 1e-5
  observed/life_expectancy.excluding[three_leaf]: 25.0526 ± 1e-4
  observed/life_expectancy.excluding[flowering]: 51.6316 ± 1e-4
  # From NumPy. Losing 3% of adult survival costs more than losing 42% of the seedlings.
  browsed/ltre[flowering->flowering]: -0.02294905 ± 1e-8
  browsed/ltre[flowering->seedling]: -0.01583704 ± 1e-8
  browsed/ltre.difference: -0.03898771 ± 1e-8
