"""The general engine: any family, any parameters and any kind of observation.

It treats a group's free parameters as one point (`space`), and assumes nothing about what they
mean.

    fitting               the MLE
    posterior             the posterior density and its mode
    matching_prior        the reference prior, for that density
    sampling              draws from the posterior, by importance sampling around the mode
    search                Newton's method with restarts, which finds both the MLE and the mode
    start                 the points at which a search begins
    reparameterisation    the coordinates of a search, in which the likelihood is close to normal

A point has the shape (parameters, n), and `members` gives the data set of each of its n columns.
"""
