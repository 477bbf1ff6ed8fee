"""How users write families, events, schemes, parameters and priors.

The same notation serves a spec, the command line and Python. Each module checks what was written,
and builds the objects of `model`, `schemes` or `distributions` from it.
"""
