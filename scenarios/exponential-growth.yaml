format: 1
title: Exponential growth in continuous time
description: >
  With constant rates of birth and death, a population grows or dwindles as exp((birth − death) t).
  All values are assumed.

parameters: {birth: 0.7, death: 0.2}
stages: {N: 10}
rates:
  N: (birth - death) * N

cases:
  growing: {}
  declining: {death: 1.2}

simulation: {steps: 50, step_length: 0.1}   # to t = 5
metrics:
  size: {final: N}
  growth: {growth: N}                       # per step, so a tenth of the rate
record: [N]

expect:
  growing/size: 121.824940 ± 1e-5           # 10 exp(2.5)
  growing/growth: 0.05 ± 1e-9
  declining/size: 0.82084999 ± 1e-7         # 10 exp(−2.5)
