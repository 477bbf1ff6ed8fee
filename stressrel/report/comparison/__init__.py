"""A run's comparison with a paper's printed values, as tables and as sentences."""
