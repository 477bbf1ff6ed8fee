# Estabraqi and Nadeb, "Stress-strength reliability of the proportional hazard rate models
# under Type-I progressively hybrid censored samples". Its X is the stress.
title: Proportional hazard rate models under Type-I progressive hybrid censoring

distribution: phr
baseline: expon   # any other gives the same tables, since the stop times are its quantiles
replications: 10000
seed: 1

parameters:
  1 2: {stress: {rate: 1}, strength: {rate: 2}}

schemes:   # s3 q0.4 is the paper's scheme {3}, stopped at the baseline's 0.4 quantile
  s1 q0.4: {label: "({1}, F⁻¹(0.4))", removals: [5, 5, 5, 5, 5], stop: {quantile: 0.4}}
  s2 q0.4: {label: "({2}, F⁻¹(0.4))", removals: [25, 0, 0, 0, 0], stop: {quantile: 0.4}}
  s3 q0.4: {label: "({3}, F⁻¹(0.4))", removals: "0*9, 20", stop: {quantile: 0.4}}
  s4 q0.4: {label: "({4}, F⁻¹(0.4))", removals: "0*4, 20, 0*5", stop: {quantile: 0.4}}
  s1 q0.5: {label: "({1}, F⁻¹(0.5))", removals: [5, 5, 5, 5, 5], stop: {quantile: 0.5}}
  s2 q0.5: {label: "({2}, F⁻¹(0.5))", removals: [25, 0, 0, 0, 0], stop: {quantile: 0.5}}
  s3 q0.5: {label: "({3}, F⁻¹(0.5))", removals: "0*9, 20", stop: {quantile: 0.5}}
  s4 q0.5: {label: "({4}, F⁻¹(0.5))", removals: "0*4, 20, 0*5", stop: {quantile: 0.5}}
  s5 q0.6: {label: "({5}, F⁻¹(0.6))", removals: [7, 7, 7, 7, 7], stop: {quantile: 0.6}}
  s6 q0.6: {label: "({6}, F⁻¹(0.6))", removals: [35, 0, 0, 0, 0], stop: {quantile: 0.6}}
  s7 q0.6: {label: "({7}, F⁻¹(0.6))", removals: "0*9, 30", stop: {quantile: 0.6}}
  s8 q0.6: {label: "({8}, F⁻¹(0.6))", removals: [6, 0, 6, 0, 6, 0, 6, 0, 6, 0], stop: {quantile: 0.6}}
  s5 q0.7: {label: "({5}, F⁻¹(0.7))", removals: [7, 7, 7, 7, 7], stop: {quantile: 0.7}}
  s6 q0.7: {label: "({6}, F⁻¹(0.7))", removals: [35, 0, 0, 0, 0], stop: {quantile: 0.7}}
  s7 q0.7: {label: "({7}, F⁻¹(0.7))", removals: "0*9, 30", stop: {quantile: 0.7}}
  s8 q0.7: {label: "({8}, F⁻¹(0.7))", removals: [6, 0, 6, 0, 6, 0, 6, 0, 6, 0], stop: {quantile: 0.7}}
pairs:
  - {stress: s1 q0.4, strength: s5 q0.6}
  - {stress: s1 q0.4, strength: s6 q0.6}
  - {stress: s1 q0.4, strength: s7 q0.6}
  - {stress: s1 q0.4, strength: s8 q0.6}
  - {stress: s2 q0.4, strength: s5 q0.6}
  - {stress: s2 q0.4, strength: s6 q0.6}
  - {stress: s2 q0.4, strength: s7 q0.6}
  - {stress: s2 q0.4, strength: s8 q0.6}
  - {stress: s3 q0.4, strength: s5 q0.6}
  - {stress: s3 q0.4, strength: s6 q0.6}
  - {stress: s3 q0.4, strength: s7 q0.6}
  - {stress: s3 q0.4, strength: s8 q0.6}
  - {stress: s4 q0.4, strength: s5 q0.6}
  - {stress: s4 q0.4, strength: s6 q0.6}
  - {stress: s4 q0.4, strength: s7 q0.6}
  - {stress: s4 q0.4, strength: s8 q0.6}
  - {stress: s1 q0.5, strength: s5 q0.7}
  - {stress: s1 q0.5, strength: s6 q0.7}
  - {stress: s1 q0.5, strength: s7 q0.7}
  - {stress: s1 q0.5, strength: s8 q0.7}
  - {stress: s2 q0.5, strength: s5 q0.7}
  - {stress: s2 q0.5, strength: s6 q0.7}
  - {stress: s2 q0.5, strength: s7 q0.7}
  - {stress: s2 q0.5, strength: s8 q0.7}
  - {stress: s3 q0.5, strength: s5 q0.7}
  - {stress: s3 q0.5, strength: s6 q0.7}
  - {stress: s3 q0.5, strength: s7 q0.7}
  - {stress: s3 q0.5, strength: s8 q0.7}
  - {stress: s4 q0.5, strength: s5 q0.7}
  - {stress: s4 q0.5, strength: s6 q0.7}
  - {stress: s4 q0.5, strength: s7 q0.7}
  - {stress: s4 q0.5, strength: s8 q0.7}

priors:
  prior1: {stress: [0.9, 1.1], strength: [2.1, 1.2]}
  prior2: {stress: [0.5, 1.5], strength: [2, 2]}
loss: {k: 1, l: 1}
methods: [mle, bayes, bayes_weighted, bayes_stein, bayes_mode, wald_expected, credible, hpd]

tables:
  2: &layout
    title: Bias and MSE of the MLE and the Bayes estimates, under prior 1
    rows: [stress_scheme, strength_scheme]
    headings: {length: AL, coverage: CP}
    digits: 4
    errors: false
    columns:
      - {title: MLE, math_title: '$\hat R$', method: mle}
      - {title: Squared, math_title: '$\hat R_{sq}$', method: bayes, prior: prior1}
      - {title: Weighted, math_title: '$\hat R_{wsq}$', method: bayes_weighted, prior: prior1}
      - {title: Stein, math_title: '$\hat R_{St}$', method: bayes_stein, prior: prior1}
      - {title: 0-1, math_title: '$\hat R_{0-1}$', method: bayes_mode, prior: prior1}
  3:
    <<: *layout
    title: Bias and MSE of the MLE and the Bayes estimates, under prior 2
    columns:
      - {title: MLE, math_title: '$\hat R$', method: mle}
      - {title: Squared, math_title: '$\hat R_{sq}$', method: bayes, prior: prior2}
      - {title: Weighted, math_title: '$\hat R_{wsq}$', method: bayes_weighted, prior: prior2}
      - {title: Stein, math_title: '$\hat R_{St}$', method: bayes_stein, prior: prior2}
      - {title: 0-1, math_title: '$\hat R_{0-1}$', method: bayes_mode, prior: prior2}
  4:
    <<: *layout
    title: Mean length and coverage of 95% intervals, under prior 1
    columns:
      - {title: Asymptotic, method: wald_expected}
      - {title: Bayesian, method: credible, prior: prior1}
      - {title: HPD, method: hpd, prior: prior1}
  5:
    <<: *layout
    title: Mean length and coverage of 95% intervals, under prior 2
    columns:
      - {title: Asymptotic, method: wald_expected}
      - {title: Bayesian, method: credible, prior: prior2}
      - {title: HPD, method: hpd, prior: prior2}
