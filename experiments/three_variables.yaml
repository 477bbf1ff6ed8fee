# The chance that a strength lies between two stresses, with all three samples censored.
title: P(X < Y < Z) for Weibull samples under progressive Type-II censoring

event: X < Y < Z
distribution: weibull
replications: 500

parameters:
  Θ: {X: {scale: 1}, Y: {scale: 2}, Z: {scale: 4}, shape: 2}

sizes: [{units: 20, failures: 10}, {units: 40, failures: 20}]
schemes:
  first: {removals: first}
  middle: {removals: middle}
  last: {removals: last}
pairs: same

methods: [mle, wlse, bayes, logit, boot_p, hpd]

tables:
  1:
    title: Bias (MSE) of the estimates
    rows: [size, X_pattern]
    headings: {X_pattern: Removals}
    measures: bias(mse)
    digits: 4
    columns:
      - {title: MLE, method: mle}
      - {title: WLSE, method: wlse}
      - {title: Bayes, method: bayes}
  2:
    title: Mean length (coverage) of the intervals
    rows: [size, X_pattern]
    headings: {X_pattern: Removals}
    measures: length(coverage)
    columns:
      - {title: Logit, method: logit}
      - {title: Bootstrap, method: boot_p}
      - {title: HPD, method: hpd}
