"""Formulas as graphs, which can be differentiated, solved for a variable and run on arrays.

An `Expression` is built from arithmetic and from the functions in `functions.py` and `special.py`.
Those choose forms that keep their digits, such as log1p(u) for log(1 + u). A `Program` runs
expressions as a list of NumPy calls. Where plain arithmetic may have lost digits it gives NaN, and
the caller evaluates those values in another way.

Equal parts of a graph are one object. So a derivative is only a few times as large as its formula,
takes milliseconds, and shares its work with the others. SymPy needs about a second for the same
derivatives, in every worker, and its simplifications undo the forms that keep the tails.
"""
