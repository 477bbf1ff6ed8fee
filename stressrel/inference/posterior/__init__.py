"""Posteriors, in two steps.

Each independent group of a model has a posterior of its parameters (`group`), which an engine
supplies. Together they give the posterior of an estimand (`base`). That is a `mixture` in closed
form where one exists, and otherwise a set of `draws`.
"""
