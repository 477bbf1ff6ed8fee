# Kohansal and Kazemi, "Estimation of Reliability of Stress-strength for a Kumaraswamy
# Distribution based on Progressively Censored Sample". Its X is the stress.
title: The Kumaraswamy distribution under progressive Type-II censoring

distribution: kumaraswamy
replications: 1000
seed: 1

schemes:
  r1: {removals: {offsets: [1, -1]}}   # one more than an equal share, then one fewer
  r2: {removals: {weights: [0, 1]}}    # at every second failure
  r3: {removals: equal}
sizes:
  - {units: 40, failures: 10}
  - {units: 40, failures: 20}
pairs:
  - {stress: r1, strength: r1}
  - {stress: r2, strength: r2}
  - {stress: r3, strength: r3}
  - {stress: r1, strength: r2}
  - {stress: r1, strength: r3}
  - {stress: r2, strength: r3}

# The paper does not say how censored units return to a resample; see bootstrap.yaml.
bootstrap: {resamples: 250, kind: parametric}

studies:
  common:
    fit: common
    parameters:
      theta1: {label: Θ1, stress: {rate: 2}, strength: {rate: 2}, shape: 1.5}
      theta2: {label: Θ2, stress: {rate: 2}, strength: {rate: 2}, shape: 2}
      theta3: {label: Θ3, stress: {rate: 2}, strength: {rate: 2}, shape: 2.5}
      theta4: {label: Θ4, stress: {rate: 3.7597}, strength: {rate: 1.9016}, shape: 2.5852}
    priors: {prior1: [0, 0], prior2: [1, 2], prior3: [2, 3]}
    methods: [mle, bayes, credible, boot_t, boot_p, wald, wald_expected]

  known:
    fit: known
    parameters:   # the paper gives only the shapes, which are those of Θ1 to Θ4
      shape1.5: {label: 1.5, stress: {rate: 2}, strength: {rate: 2}, shape: 1.5}
      shape2: {label: 2, stress: {rate: 2}, strength: {rate: 2}, shape: 2}
      shape2.5: {label: 2.5, stress: {rate: 2}, strength: {rate: 2}, shape: 2.5}
      shape2.5852: {label: 2.5852, stress: {rate: 3.7597}, strength: {rate: 1.9016}, shape: 2.5852}
    priors: {prior1: [0, 0]}
    methods: [mle, umvue, lindley, credible, wald, boot_p, boot_t, exact]

  separate:
    fit: separate
    draws: 512   # Sobol points: more precise than the paper's 1,000 Gibbs draws
    parameters:
      theta5: {label: Θ5, stress: {rate: 2, shape: 1.5}, strength: {rate: 2, shape: 1.5}}
      theta6: {label: Θ6, stress: {rate: 2, shape: 1.5}, strength: {rate: 2, shape: 2}}
      theta7: {label: Θ7, stress: {rate: 2, shape: 1.5}, strength: {rate: 2, shape: 2.5}}
      theta8:
        label: Θ8
        stress: {rate: 3.5653, shape: 2.4854}
        strength: {rate: 2.0019, shape: 2.7233}
    priors: {prior4: [0, 0], prior5: [1, 2], prior6: [2, 3]}
    methods: [mle, bayes, credible]

tables:
  1: &layout
    title: Bias and MSE of the MLE and the Bayes estimates, with a common unknown shape
    study: common
    rows: [size, parameters, pair]
    headings: &headings {size: "(N, n)", parameters: Θ, length: CL, coverage: CP}
    digits: {abs_bias: 4, mse: 4, length: 4, coverage: 3}
    errors: false
    measures: [abs_bias, mse]   # the paper prints each bias without its sign
    columns:
      - {title: MLE, method: mle}
      - {title: Prior 1, method: bayes, prior: prior1}
      - {title: Prior 2, method: bayes, prior: prior2}
      - {title: Prior 3, method: bayes, prior: prior3}
  2:
    <<: *layout
    title: Mean length and coverage of 95% intervals, with a common unknown shape
    measures: length(coverage)
    columns:
      - {title: Prior 1, under: Bayes, method: credible, prior: prior1}
      - {title: Prior 2, under: Bayes, method: credible, prior: prior2}
      - {title: Prior 3, under: Bayes, method: credible, prior: prior3}
      - {title: Boot-t, method: boot_t}
      - {title: Boot-p, method: boot_p}
      - {title: MLE, method: wald}
  3:
    <<: *layout
    title: Estimates and 95% intervals, with a known shape λ
    study: known
    headings: {<<: *headings, parameters: λ}
    columns:
      - {title: MLE, method: mle}
      - {title: UMVUE, method: umvue}
      - {title: Lindley, method: lindley}
      - {title: Credible, method: credible, measures: length(coverage)}
      - {title: Wald, method: wald, measures: length(coverage)}
      - {title: Boot-p, method: boot_p, measures: length(coverage)}
      - {title: Boot-t, method: boot_t, measures: length(coverage)}
  4:
    <<: *layout
    title: Estimates and 95% credible intervals, with separate unknown shapes
    study: separate
    columns:
      - {title: MLE, method: mle}
      - {title: Prior 4, method: bayes, prior: prior4}
      - {title: Prior 4, method: credible, prior: prior4, measures: length(coverage)}
      - {title: Prior 5, method: bayes, prior: prior5}
      - {title: Prior 5, method: credible, prior: prior5, measures: length(coverage)}
      - {title: Prior 6, method: bayes, prior: prior6}
      - {title: Prior 6, method: credible, prior: prior6, measures: length(coverage)}
