"""Before a test: how many failures it needs, and which scheme serves it best.

`api/plan.py` takes these steps:

1. `request.py` checks the options.
2. `truth.py` or `pilot.py` finds the distributions to assume. With the model that will be fitted,
   they make the `Scenario` of `scenario.py`.
3. `performance.py` gives the power and the interval's length for any one test.
4. `sizing.py` searches for the smallest test that meets the goals, `candidates.py` ranks the user's
   schemes, and `zero_failure.py` sizes a test that every unit must survive.
5. `fit_command.py`, `caveats.py` and `other_families.py` say what the answer rests on.

A plan is always for a stress and a strength, of which one may be known.
"""
