# The folder `saved` holds the group `first` of this spec. The program adds the study `second`.
title: A saved run
families:
  lomax:
    sf: (1 + t)**-a
    quantile: (1 - p)**(-1 / a) - 1
    parameters: {a: positive}
replications: 20
schemes:
  type2: {units: 12, failures: 10}
methods: [mle, logit]
studies:
  shape:
    group: first
    distribution: weibull
    parameters:
      Θ1: {stress: {rate: 2}, strength: {rate: 1}, shape: 2}
    estimands: [reliability, shape]
    loss: {linex: [-2, 2]}
    draws: 100
    methods: [mle, logit, bayes_linex]
  load:
    group: first
    distribution: lomax
    known_stress: 0.1
    parameters:
      Θ2: {a: 2}
    methods: [mle]
  second:
    distribution: exponential
    replications: 100
    parameters:
      Θ3: {stress: {rate: 2}, strength: {rate: 1}}
    methods: [mle]
