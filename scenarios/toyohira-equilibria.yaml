format: 1
extends: toyohira.yaml
title: The Toyohira River in an average year
description: >
  The salmon model without noise, under each release policy. Its life history is assumed or
  calibrated, as toyohira.yaml says. Without noise the runs are smaller than the simulated means.

simulation: null
metrics: null
record: null
table: null
analysis:
  equilibria: {}

# Each fry gives g = exp(-5.75) spawners, so S = g (release + 1500 S habitat exp(-0.6158 - 0.0007587 S)).
expect:
  default/fixed_200k/equilibrium[1].value[spawners]: 1817.1504 ± 1e-3
  default/feedback/equilibrium[1].value[spawners]: 1494.8597 ± 1e-3
  default/no_release/equilibrium[2].value[spawners]: 1248.7418 ± 1e-3
  poor_river/fixed_30k/equilibrium[1].value[spawners]: 574.6492 ± 1e-3
  no_release/equilibria: 2 ± 0
  poor_river/feedback/equilibria: 0 ± 0    # 80,000 fry give 823 spawners, and 200,000 give 1,261
