# A family given by its density alone. Which estimator of R is the best for it?
title: Seven estimators for the weighted Lindley distribution

families:
  weighted_lindley:
    pdf: rate**(shape + 1) * t**(shape - 1) * (1 + t) * exp(-rate * t) / ((rate + shape) * gamma(shape))
    parameters: {rate: positive, shape: positive}
distribution: weighted_lindley
fit: separate
replications: 200

parameters:
  Θ: {stress: {rate: 2, shape: 2}, strength: {rate: 1.5, shape: 3}}

sizes: [20, 50]
schemes:
  complete: {}
pairs: same

methods: [mle, mps, lse, wlse, cvm, ad, moments]

tables:
  1:
    title: Bias (RMSE) of the estimates of R
    rows: [method]
    across: size
    measures: bias(rmse)
    digits: 4
    columns:
      - {title: MLE, method: mle}
      - {title: MPS, method: mps}
      - {title: LSE, method: lse}
      - {title: WLSE, method: wlse}
      - {title: Cramér-von Mises, method: cvm}
      - {title: Anderson-Darling, method: ad}
      - {title: Moments, method: moments}
