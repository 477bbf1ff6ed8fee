"""The public functions `fit`, `calc`, `run` and `plan`, and the results that they return."""
