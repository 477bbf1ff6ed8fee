"""The general engine: any family, any parameters and any kind of observation.

It treats a group's free parameters as one point (`space`), and assumes nothing about what they
mean. The MLE (`fitting`) and the posterior's mode (`posterior`) come from the same Newton `search`.
That begins at a `start` from the data, and works in a `reparameterisation` in which the likelihood
is close to normal. Draws come from importance `sampling` around the mode.

A point has the shape (parameters, n), and `members` gives the data set of each of its n columns.
"""
