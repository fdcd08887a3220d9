format: 1
title: Quota against effort in a changing environment
description: >
  In a constant world both policies land 150 a year from a stock of 750. Under noise, the quota
  keeps taking 150 from a stock that has fallen, and can drive it to zero. The effort cannot.
  All values are assumed.

parameters: {r: 0.8, K: 1000, sigma: 0.2}
stages: {N: 500}
variables:
  catch: 0
rates:
  N: r * N * (1 - N / K) - catch
noise:
  N: [{ito: sigma * N}]

policies:
  quota: {catch: 150 * (N > 0)}
  effort: {catch: 0.2 * N}

simulation: {steps: 50, burn_in: 20, replicates: 2000}
metrics:
  collapse: {final: N == 0, show: percent}
  yield: {mean: catch}
record: [N]

expect:
  quota/collapse: 0.13504 ± 4.5 se          # from the backward Kolmogorov equation, by finite differences
  effort/collapse: 0 ± 0
  effort/yield: 145 ± 4.5 se                # the mean stock is K (r − E − sigma² / 2) / r
