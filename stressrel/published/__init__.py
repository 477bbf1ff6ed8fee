"""Comparing a run with the values that a paper prints.

`printed.py` reads the paper's values, and `comparison.py` sets each beside our figure. Where a
column differs, `causes.py` reads the explanation that someone has stated. Failing that, `checks/`
may show that the printed values contradict theory or each other.
"""
