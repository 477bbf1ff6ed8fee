# Asgharzadeh, Kazemi and Kundu, "Estimation of P(X > Y) for Weibull distribution based on
# hybrid censored samples". Its Y is the stress, and its θ is 1/rate.
title: The Weibull distribution under Type-I hybrid censoring

distribution: weibull
replications: 1000
seed: 1

parameters:
  1.5 1 1: {shape: 1.5, strength: {rate: 1}, stress: {rate: 1}}

schemes:
  r20 T1: {label: "(20, 1)", units: 30, failures: 20, stop: 1}
  r25 T1: {label: "(25, 1)", units: 30, failures: 25, stop: 1}
  r20 T2: {label: "(20, 2)", units: 30, failures: 20, stop: 2}
  r25 T2: {label: "(25, 2)", units: 30, failures: 25, stop: 2}
  r30 T2: {label: "(30, 2)", units: 30, failures: 30, stop: 2}
pairs: all

priors: {prior1: [0, 0], prior2: [1, 2]}

# The paper does not say how censored units return to a resample; see bootstrap.yaml.
bootstrap: {resamples: 250, kind: parametric}

studies:
  common:
    methods: [mle, amle, bayes, wald, wald_amle, boot_t, boot_p, credible]

tables:
  1:
    title: Mean and MSE of the MLE, the approximate MLE and the Bayes estimates
    study: common
    rows: [strength_scheme, stress_scheme, measure]
    headings: &headings {strength_scheme: "(r₁, T₁)", stress_scheme: "(r₂, T₂)"}
    measures: [mean, mse]
    digits: 4
    errors: false
    columns:
      - {title: MLE, method: mle}
      - {title: AMLE, method: amle}
      - {title: Prior 1, under: Bayes, method: bayes, prior: prior1}
      - {title: Prior 2, under: Bayes, method: bayes, prior: prior2}
  2:
    title: Mean length of 95% intervals
    study: common
    rows: [strength_scheme, stress_scheme]
    headings: *headings
    measures: length
    digits: 4
    errors: false
    columns:
      - {title: MLE, method: wald}
      - {title: Boot-t, method: boot_t}
      - {title: Boot-p, method: boot_p}
      - {title: Prior 1, under: Bayes, method: credible, prior: prior1}
      - {title: Prior 2, under: Bayes, method: credible, prior: prior2}
