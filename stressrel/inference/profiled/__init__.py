"""The fast engine, for right-censored samples from a `Transformed` family.

Each intercept has its best value, or its posterior, given the shape. That leaves one dimension.
"""
