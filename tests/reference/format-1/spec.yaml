title: Format 1
distribution: weibull
replications: 200
level: 0.9
system: {s: 1, k: 2}
parameters:
  Θ1: {stress: {scale: 1}, shape: 2, reliability: 0.8}
schemes:
  r: {removals: {weights: [0, 1]}}
  h: {units: 12, failures: 8, stop: {fraction: 0.9}, stop_rule: later}
sizes: [{units: 12, failures: 6}]
pairs: [{stress: r, strength: h}]
priors: {informed: {stress: [1, 2], strength: [1, 2], shape: [2, 1]}}
bootstrap: {resamples: 50, kind: parametric}
studies:
  common: {methods: [mle, bayes, boot_p]}
  known: {fit: known, methods: [lindley]}
tables:
  1:
    study: common
    rows: [parameters, pair]
    columns: [{method: mle, measures: mse}, {title: Bayes, method: bayes}]
