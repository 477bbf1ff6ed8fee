# Does `matching` cover for events of three sampled variables? No method was tuned at these settings.
title: Coverage of the matching interval for events

replications: 1000
seed: 4
draws: 512
tails: true
methods: [matching]

schemes:
  complete 10: {units: 10}
  fixed 10: {units: 20, failures: 10}
  complete 30: {units: 30}
pairs: same

studies:
  window, exponential:
    event: low < middle < high
    distribution: exponential
    parameters:
      wide: {low: {rate: 10}, middle: {rate: 1}, high: {rate: 0.1}}
      narrow: {low: {rate: 2}, middle: {rate: 1}, high: {rate: 0.5}}
  window, weibull common:
    event: low < middle < high
    distribution: weibull
    parameters:
      wide: {low: {scale: 1}, middle: {scale: 4}, high: {scale: 20}, shape: 3}
      narrow: {low: {scale: 1}, middle: {scale: 2}, high: {scale: 4}, shape: 2}
  window, normal separate:
    event: low < middle < high
    distribution: normal
    fit: separate
    parameters:
      wide: {low: {mean: 10, sd: 1}, middle: {mean: 16, sd: 2}, high: {mean: 23, sd: 1.5}}
      narrow: {low: {mean: 10, sd: 1}, middle: {mean: 12, sd: 2}, high: {mean: 15, sd: 1.5}}

  two loads, gumbel common:
    event: max(wind, snow) < beam
    distribution: gumbel
    parameters:
      at: {wind: {location: 30}, snow: {location: 27}, scale: 4, reliability: &R [0.6, 0.99]}
  two loads, three families:
    event: max(wind, snow) < beam
    distribution: &three {wind: gumbel, snow: lognormal, beam: weibull}
    parameters:
      at: &loads
        wind: {location: 30, scale: 4}
        snow: {meanlog: 3.2, sdlog: 0.3}
        beam: {shape: 10}
        reliability: *R

  sum, normal common:
    event: wind + snow < beam
    distribution: normal
    parameters:
      at: {wind: {mean: 30}, snow: {mean: 20}, sd: 3, reliability: *R}
  sum, three families:
    event: wind + snow < beam
    distribution: *three
    schemes:  # Only the small sizes, since this study is by far the slowest.
      complete 10: {units: 10}
      fixed 10: {units: 20, failures: 10}
    parameters:
      at: *loads

  unlike components, weibull common:
    event: load < atleast(2, a, a, b)
    distribution: weibull
    parameters:
      at: {load: {scale: 1}, a: {scale: 3}, shape: 2.5, reliability: [0.9, 0.99]}
  unlike components, lognormal separate:
    event: load < min(a, b)
    distribution: lognormal
    fit: separate
    parameters:
      at: {load: {meanlog: 0, sdlog: 0.3}, a: {meanlog: 1.1, sdlog: 0.25}, b: {sdlog: 0.4}, reliability: *R}

tables:
  coverage:
    title: Each cell
    rows: [study, parameters, stress_scheme]
    measures: [coverage, too_high, too_low, length]
    columns: [{method: matching}]
