format: 1
extends: hatchery-domestication.yaml
title: Which uncertainty matters most to fitness?
description: >
  The domestication model with three uncertain parameters, drawn as a Latin hypercube. Their ranges are
  assumed. Heritability sets the pace of the loss, and has little bearing on where it ends.

uncertainty:
  pHOS: uniform(0.1, 0.5)
  pNOB: uniform(0.3, 0.7)
  heritability: uniform(0.2, 0.6)

sweep: null
simulation: {replicates: 1000, sampling: latin_hypercube}
metrics: {wildness: null}

analysis:
  influence: {}

# From the closed form of the equilibrium: the mean by the midpoint rule on 100³ points, and each share
# as the variance of the mean rank in 100 bins of the parameter, over 200,000 draws.
expect:
  fitness: 0.78932 ± 0.002
  influence.share[fitness,pHOS]: 0.776 ± 4 se
  influence.share[fitness,pNOB]: 0.202 ± 4 se
  influence.share[fitness,heritability]: below 1%
  influence.rank[fitness,pHOS]: 1 ± 0
  influence.prcc[fitness,pHOS]: says lowers
  influence.prcc[fitness,pNOB]: says raises
