"""What is assumed and what is asked: variables, their parameters, priors, events and estimands."""
