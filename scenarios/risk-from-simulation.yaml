format: 1
title: Red List criterion E of a small population under four policies
description: >
  Twenty annual plants each leave a Poisson number of offspring. All values are assumed.

parameters:
  offspring: 0.75
stages:
  N: 20
next:
  N: poisson(offspring * N)

policies:
  no action: {}
  fence: {offspring: 0.92}
  fence and weed: {offspring: 1.03}
  restore: {offspring: 1.1}

simulation: {steps: 100, replicates: 4000}
metrics:
  extinct: {ever: N < 1, show: percent}

analysis:
  risk: {extinction: extinct, generation_time: 1, horizons: [10, 20, 100]}

# Exact for a branching process: the risk by t is q(t)^20, where q(0) = 0 and
# q(t + 1) = exp(offspring (q(t) - 1)).
expect:
  no action/risk.probability[10]: 0.63381 ± 4 se
  no action/risk.category: 3 ± 0
  fence/risk.probability[20]: 0.52055 ± 4 se
  fence/risk.category: 2 ± 0
  fence and weed/risk.probability[100]: 0.28716 ± 4 se
  fence and weed/risk.category: 1 ± 0
  restore/risk.probability[100]: 0.02075 ± 4 se
  restore/risk.category: 0 ± 0
