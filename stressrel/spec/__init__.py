"""How users write schemes, parameters and priors, in a spec and on the command line alike."""
