format: 1
extends: toyohira.yaml
title: The best release rule for the Toyohira River
description: >
  Which threshold and pair of release sizes give the lowest pHOS, while the mean run stays above
  1,600 and extinction in the poor river stays under 1%? The model is that of toyohira.yaml, with its
  assumed and calibrated values. The answer turns the published rule round: it releases more after a
  good run, when wild fish dilute the hatchery's, and after a poor run only enough to hold off
  extinction. It lowers the mean pHOS, not that of the worst years.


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
  # A sweep of 1,080 rules at 1,024 replicates, interpolated to a mean run of 1,615, puts the best near
  # 2,200, 200,000 and 25,000, with a pHOS of 17.2%. Of the rules that release more after a poor run,
  # as the published one does, its best has 18.5%. The search's own error is about 0.3 points.
  search.best[threshold]: 2200 ± 300
  search.best[after_good_run]: above 180000
  search.best[after_poor_run]: 25000 ± 8000
  default/searched/pHOS: 17.2% ± 1%
  # Differences of the independent means in toyohira.yaml.
  default/fixed_200k/compare.difference[pHOS]: 0.14412 ± 4.5 se
  default/fixed_200k/compare.difference[run]: 309.13 ± 4.5 se
  fixed_80k/objectives.verdict: says meets
  poor_river/no_release/objectives.verdict[extinction]: says misses
