# A plugin of formulas, which is also a spec. Between them they use every key and every function.
families:
  smallest_extreme:  # a log-logistic, so that a built-in one cannot pass for it
    cdf: 1 / (1 + (t / scale)^-given)
    quantile: scale * (p / (1 - p))^(1 / given)
    parameters: {scale: positive, given: positive}
  akash:
    sf: (1 + a*t*(a*t + 2) / (a**2 + 2)) * exp(-a*t)
    pdf: a**3 / (a**2 + 2) * (1 + t**2) * exp(-a*t)
    parameters: {a: positive}
  shifted:
    sf: exp(-lambda * expm1(2 * log1p(t - start)))
    parameters: {lambda: positive, start: real}
    support: [start, .inf]
  whole_line:
    cdf: Phi(sinh(t - centre))
    parameters: {centre: real}
    support: [-.inf, .inf]
  unit:
    cdf: betainc(a, 2, sin(pi * t / 2))
    parameters: {a: [0.5, 20]}
    support: [0, 1]
  special:
    cdf: gammainc(gamma(a + 2), sqrt(t)) * erf(t) * tanh(t) * (1 - erfc(t) / cosh(t))
    parameters: {a: [0, 2]}
  circular:
    sf: cos(t) * e**(-a * tan(t)) / (1 + atan(t) + ln(1 + t) + log(1 + t))
    parameters: {a: positive}
    support: [0, 1.5707963]
distribution: smallest_extreme
fit: {common: [given]}
replications: 20
parameters:
  p: {stress: {scale: 1}, strength: {scale: 2}, given: 3}
schemes:
  type2: {units: 12, failures: 10}
estimands: [reliability, given]
methods: [mle, logit]
studies:
  quantile: {}
  searched:
    distribution: akash
    fit: separate
    parameters:
      p: {stress: {a: 2}, strength: {a: 1}}
    estimands: a
  threshold:
    distribution: shifted
    fit: {known: [start]}
    parameters:
      p: {stress: {lambda: 2}, strength: {lambda: 1}, start: -1}
    estimands: reliability
