"""The fast engine, for right-censored samples from a `Transformed` family.

In such a family w = intercept + g(x; shape) has a standard distribution. For the Weibull the
intercept is log rate, and g is shape · log t. Given the shape, each sample's intercept has a best
value and a posterior that are quick to find (`intercepts`). That leaves one dimension: a search
over the shape for the MLE (`fitting`), or an integral over it for the posterior (`marginal`).

The shape is handled through a coordinate u that ranges over the whole line (`shape`).
"""
