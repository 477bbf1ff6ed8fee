"""The public functions `fit`, `calc`, `run`, `plan`, `simulate` and `censor`, and their results."""
