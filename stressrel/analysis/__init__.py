"""The analysis of one data set: choosing a model, answering with it, and checking it.

`fit.py` runs the steps, and is the place to start reading. The other modules serve it:

    the question   request, question, data, observations, schemes, paired, groups
    the model      choice, comparison, sharing
    the answer     answers, margins, percentiles, strength_factor, effort, result
    the doubts     checks/, goodness, rounding, extrapolation, failures
    showing it     curves, probabilities, wording, progress

`interference.py` holds the result of `calc`, and `theory.py` the exact distribution of the MLE.
"""
