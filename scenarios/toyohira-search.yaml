format: 1
extends: toyohira.yaml
title: The best release rule for the Toyohira River
description: >
  Which threshold and pair of release sizes give the lowest pHOS, while the mean run stays above
  1,600 and extinction in the poor river stays under 1%? The model is that of toyohira.yaml, with its
  assumed and calibrated values.

  The poor river is a prediction, and is kinder than the published one where releases are small:
  732 spawners against 506 with 30,000 fry, and with none 454 against 177 and extinction 40% against
  99.3%. In the default river, extinction with no release is 1.2% against the published 0. A rule that
  releases few fry may therefore be riskier than it looks here.

parameters:              # the published feedback rule
  threshold: 1000
  after_good_run: 80000
  after_poor_run: 200000

policies:
  feedback:
    release: if(spawners >= threshold, after_good_run, after_poor_run)

search:
  policy: feedback
  parameters:
    threshold: {from: 100, to: 3000, by: 50}
    after_good_run: {from: 0, to: 200000, by: 1000}
    after_poor_run: {from: 0, to: 200000, by: 1000}
  minimise: default/pHOS
  constraints:
    default/run: above 1600
    poor_river/extinction: below 1%

objectives:
  default/pHOS: minimise
  default/run: above 1600
  poor_river/extinction: below 1%

compare:
  reference: feedback
  metrics: [pHOS, run, released]

expect:
  search.verdict: says the rule meets the constraints
