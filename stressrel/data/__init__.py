"""A sample of lifetimes, and what it shows without a model."""
