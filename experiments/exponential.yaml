# Saraçoğlu, Kinaci and Kundu, "On Estimation of R = P(Y < X) for Exponential Distribution
# under Progressive Type-II Censoring". Its Y is the stress.
title: The exponential distribution under progressive Type-II censoring

distribution: exponential
replications: 1000
seed: 1

schemes:
  II: {removals: last}
  III: {removals: first}
  IV: {removals: equal}
pairs:
  - {strength: II, stress: II}
  - {strength: II, stress: III}
  - {strength: III, stress: II}
  - {strength: III, stress: III}
  - {strength: IV, stress: IV}
sizes:
  - {strength: {units: 10, failures: 5}, stress: {units: 10, failures: 5}}
  - {strength: {units: 20, failures: 5}, stress: {units: 10, failures: 5}}
  - {strength: {units: 10, failures: 5}, stress: {units: 20, failures: 5}}
  - {strength: {units: 20, failures: 5}, stress: {units: 20, failures: 5}}
  - {strength: {units: 20, failures: 10}, stress: {units: 10, failures: 5}}
  - {strength: {units: 10, failures: 5}, stress: {units: 20, failures: 10}}
  - {strength: {units: 20, failures: 10}, stress: {units: 20, failures: 10}}
  - {strength: {units: 30, failures: 10}, stress: {units: 20, failures: 10}}
  - {strength: {units: 20, failures: 10}, stress: {units: 30, failures: 10}}
  - {strength: {units: 30, failures: 10}, stress: {units: 30, failures: 10}}
  - {strength: {units: 30, failures: 15}, stress: {units: 30, failures: 10}}
  - {strength: {units: 30, failures: 10}, stress: {units: 30, failures: 15}}
  - {strength: {units: 30, failures: 15}, stress: {units: 30, failures: 15}}

priors: {prior1: [0, 0]}
methods: [mle, umvue, bayes, bayes_median, exact, credible]

studies:
  stronger:
    parameters:
      20 10: {strength: {mean: 20}, stress: {mean: 10}}
  weaker:
    parameters:
      10 20: {strength: {mean: 10}, stress: {mean: 20}}

tables:
  3: &estimates
    title: Bias and MSE, for a mean strength of 20 and a mean stress of 10
    study: stronger
    rows: &rows [strength_size, stress_size, strength_pattern, stress_pattern]
    headings: &headings
      strength_size: (n₁, m₁)
      stress_size: (n₂, m₂)
      strength_pattern: R
      stress_pattern: S
    digits: 5
    errors: false
    columns:
      - {title: MLE, method: mle}
      - {title: UMVUE, method: umvue, measures: mse}
      - {title: Bayes, method: bayes}
  4:
    <<: *estimates
    title: Bias and MSE, for a mean strength of 10 and a mean stress of 20
    study: weaker
  5: &limits
    title: Mean limits of 95% intervals, for a mean strength of 10 and a mean stress of 20
    study: weaker
    rows: *rows
    headings: *headings
    digits: 5
    errors: false
    measures: [lower, upper]
    columns:
      - {title: Exact, method: exact}
      - {title: Credible, method: credible}
  6:
    <<: *limits
    title: Mean limits of 95% intervals, for a mean strength of 20 and a mean stress of 10
    study: stronger
