format: 1
title: Extinction risk and Red List category of a declining run
description: >
  The counts are simulated: log size has a drift of -0.04 and a standard deviation of 0.13 a year,
  and eight of the forty years have no count. The threshold and the generation time are assumed.

analysis:
  risk:
    counts: {file: data/simulated_decline.csv, time: year, column: spawners}
    threshold: 50
    horizons: [20, 50, 100]
    generation_time: 4

# Computed independently with SciPy.
expect:
  risk.mu: -0.0523074519 ± 1e-9
  risk.sigma2: 0.0211929004 ± 1e-9
  risk.probability[50]: 0.778960293 ± 1e-8
  risk.lower[50]: 0.0860054317 ± 1e-8
  risk.upper[50]: 0.998323326 ± 1e-8
  risk.criterion[CR].probability: 0.00361022275 ± 1e-10
  risk.criterion[EN].upper: 0.53607302 ± 1e-8
  risk.category: 1 ± 0          # Vulnerable
  risk.category.lower: 1 ± 0
  risk.category.upper: 2 ± 0    # Endangered
